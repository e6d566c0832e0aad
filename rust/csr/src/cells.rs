//! Cells (3.1.2): GetStatus, Cell Maintenance and least cluster change.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Address, Time, earliest};

use crate::cluster::{Cluster, Turn};
use crate::wire::{Cell, Message, Rank};
use crate::{State, Status};

const MAX_HEADS: usize = 64;

/// How far an uncovered node has come.
#[derive(Clone, Copy, Debug)]
pub(crate) enum GetStatus {
    /// Its Status packet is due.
    Announce,
    /// It becomes a head, unless it has heard of a higher rank.
    Compare,
    /// It becomes a head in any case.
    LastResort,
}

#[derive(Debug, Default)]
pub(crate) struct Cells {
    pub get_status: Option<(Time, GetStatus)>,
    /// The highest rank in the latest Status packets, and until when it counts.
    rival: Option<(Rank, Time)>,
    /// The heads in range, by their address on that link, each until it expires.
    heads: BTreeMap<Address, (Cell, Time)>,
    /// When a head's next Cell Maintenance is due.
    next_cell: Option<Time>,
}

impl Cells {
    pub fn deadline(&self) -> Option<Time> {
        let expiry = self.heads.values().map(|(_, expiry)| *expiry).min();
        earliest([self.get_status.map(|(due, _)| due), self.next_cell, expiry])
    }

    pub fn heads(&self) -> impl Iterator<Item = Address> {
        self.heads.keys().copied()
    }

    /// Of the operational heads in range, the one heard last: the likeliest to be there still.
    pub fn own_head(&self) -> Option<Address> {
        let operational = self.heads.iter().filter(|(_, (cell, _))| cell.operational);
        operational
            .max_by_key(|(_, (_, expiry))| *expiry)
            .map(|(&head, _)| head)
    }

    pub fn forget_head(&mut self, head: Address) {
        self.heads.remove(&head);
    }

    pub fn forget_heads(&mut self) {
        self.heads.clear();
    }

    pub fn fall_silent(&mut self) {
        self.next_cell = None;
    }
}

impl Cluster {
    /// The status and state of a node that heads no cell follow from the heads that it hears.
    pub(crate) fn follow_heads(&mut self, turn: &mut Turn<'_>) {
        if self.state == State::Dsr || self.status.is_head() {
            return;
        }
        if self.cells.heads.is_empty() {
            self.set_status(turn, Status::Undefined);
            let period = self.config.setup_period;
            let due = turn.now + period / 64 + self.rng.jitter(period / 4);
            self.cells
                .get_status
                .get_or_insert((due, GetStatus::Announce));
        } else {
            self.set_status(turn, Status::Node);
        }
        let operational = self.cells.own_head().is_some();
        self.set_state(
            turn,
            if operational {
                State::Csr
            } else {
                State::DsrPlus
            },
        );
    }

    pub(crate) fn receive_status(&mut self, turn: &mut Turn<'_>, sender: Address, rank: Rank) {
        if self
            .cells
            .rival
            .is_none_or(|(best, until)| until <= turn.now || rank >= best)
        {
            self.cells.rival = Some((rank, turn.now + self.config.setup_period));
        }
        self.cells.forget_head(sender);
        self.follow_heads(turn);
        if self.status.is_head() {
            self.announce_cell_soon(turn.now);
        }
    }

    pub(crate) fn receive_cell(&mut self, turn: &mut Turn<'_>, head: Address, cell: Cell) {
        if turn.owns(head) {
            return;
        }
        if cell.closed {
            self.cells.forget_head(head);
            return self.follow_heads(turn);
        }
        if self.cells.heads.len() >= MAX_HEADS {
            self.cells.heads.pop_first();
        }
        self.cells
            .heads
            .insert(head, (cell, turn.now + self.config.head_lifetime()));
        if self.status.is_head() {
            // Least cluster change. With `ProtectServer`, a passing head does not undo the hierarchy.
            let protects = self.config.tuned(self.config.protect_server);
            let is_server = self.status == Status::Server;
            if (protects && cell.server, cell.rank) <= (protects && is_server, self.rank) {
                self.cells.forget_head(head);
                return self.announce_cell_soon(turn.now);
            }
            if is_server && !cell.server {
                // No other server takes over, so it says ABORT (3).
                return self.return_to_dsr(turn);
            }
            self.set_status(turn, Status::Node);
        }
        self.follow_heads(turn);
    }

    /// One packet answers all the causes that come within the wait.
    pub(crate) fn announce_cell_soon(&mut self, now: Time) {
        let wait = self.config.setup_period / 8;
        let due = now + wait + self.rng.jitter(wait);
        self.cells.next_cell = earliest([self.cells.next_cell, Some(due)]);
    }

    /// As published a former head just falls silent, and its members time out (3.1.2).
    pub(crate) fn close_cell(&mut self, turn: &mut Turn<'_>) {
        if self.cells.next_cell.take().is_some() && self.config.tuned(self.config.close_cells) {
            self.announce_cell(turn);
        }
    }

    fn announce_cell(&mut self, turn: &mut Turn<'_>) {
        let cell = Cell {
            rank: self.rank,
            operational: self.state == State::Csr,
            server: self.status == Status::Server,
            closed: !self.status.is_head(),
        };
        turn.dsr
            .announce(vec![Message::Cell(cell).into()], turn.out);
    }

    pub(crate) fn tend_cells(&mut self, turn: &mut Turn<'_>) {
        let known = self.cells.heads.len();
        self.cells.heads.retain(|_, (_, expiry)| *expiry > turn.now);
        if self.cells.heads.len() < known {
            self.follow_heads(turn);
        }
        if let Some((_, stage)) = self.cells.get_status.take_if(|(due, _)| *due <= turn.now) {
            self.cells.get_status = self
                .get_status(turn, stage)
                .map(|(wait, next)| (turn.now + wait, next));
        }
        if turn.is_due(self.cells.next_cell) {
            // A candidate keeps the rank that it stood with, and so does a protected server.
            let is_protected =
                self.status == Status::Server && self.config.tuned(self.config.protect_server);
            if self.state == State::Csr && !is_protected {
                self.rank.degree = self.count_neighbours(turn);
            }
            self.announce_cell(turn);
            let interval = self.config.cell_interval;
            self.cells.next_cell =
                Some(turn.now + interval * 7 / 8 + self.rng.jitter(interval / 4));
        }
    }

    /// Takes one step of GetStatus, and gives the wait for the next.
    fn get_status(
        &mut self,
        turn: &mut Turn<'_>,
        stage: GetStatus,
    ) -> Option<(Duration, GetStatus)> {
        let half = self.config.setup_period / 2;
        let outranked = |(rival, until)| until > turn.now && rival > self.rank;
        match stage {
            GetStatus::Announce => {
                self.rank.degree = self.count_neighbours(turn);
                turn.flood(1, Message::Status(self.rank));
                Some((half, GetStatus::Compare))
            }
            GetStatus::Compare if self.cells.rival.is_some_and(outranked) => {
                Some((half + self.rng.jitter(half), GetStatus::LastResort))
            }
            GetStatus::Compare | GetStatus::LastResort => {
                self.set_status(turn, Status::ClusterHead);
                self.cells.next_cell = Some(turn.now);
                self.find_server(turn);
                None
            }
        }
    }
}
