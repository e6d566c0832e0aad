//! Route discovery through the hierarchy (3.1.1), at the source and at a head.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Address, Time};
use manet_dsr::wire::{DsrOption, Fault, RouteError};
use manet_dsr::{Arrival, Evidence};

use crate::cluster::{Cluster, Turn};
use crate::wire::{MAX_ADDRESSES, Message, NO_ROUTE_ERROR};
use crate::{State, Status};

/// The most queries, and the most searches, that a head or a server has open.
pub(crate) const MAX_OPEN: usize = 64;

/// A source and a target.
pub(crate) type Ends = (Address, Address);

#[derive(Debug, Default)]
pub(crate) struct Queries {
    /// The head that a member last asked.
    asked: Option<Address>,
    /// What a head has asked the server: its own address next to the source, and the time-out.
    open: BTreeMap<Ends, (Address, Time)>,
    /// The nodes that a head looks for in its cell, and until when.
    locating: BTreeMap<Address, Time>,
}

impl Queries {
    pub fn deadline(&self) -> Option<Time> {
        self.open.values().map(|(_, due)| *due).min()
    }
}

impl Cluster {
    /// In the state CSR, a member asks its head and a head asks the server.
    pub(crate) fn ask_hierarchy(
        &mut self,
        turn: &mut Turn<'_>,
        target: Address,
    ) -> Option<Duration> {
        if self.state != State::Csr {
            return None;
        }
        let errors = turn.dsr.errors_to_spread(turn.now);
        if self.status.is_head() {
            let own = self.rank.id;
            if !self.ask_server(turn, (own, target), own, errors) {
                return None;
            }
        } else {
            let head = self.cells.own_head()?;
            self.queries.asked = Some(head);
            let options = [vec![Message::CellQuery(head).into()], errors].concat();
            turn.dsr.request(target, 1, &options, turn.out);
        }
        Some(self.config.query_timeout)
    }

    /// Tuned: a head always answers in time, if only with an error, so a silent one is gone.
    pub(crate) fn doubt_head(&mut self, turn: &mut Turn<'_>) {
        if let Some(head) = self.queries.asked.take()
            && self.config.tuned(self.config.forget_silent_heads)
        {
            self.cells.forget_head(head);
            self.follow_heads(turn);
        }
    }

    pub(crate) fn receive_cell_query(&mut self, turn: &mut Turn<'_>, arrival: &Arrival) {
        let Some(target) = arrival.header.request().map(|request| request.target) else {
            return;
        };
        if !self.status.is_head() || turn.owns(target) {
            return;
        }
        let (source, via) = (arrival.source, arrival.interface.address);
        if let Some(path) = turn.dsr.path_between(turn.now, source, target) {
            return turn.dsr.reply(turn.now, &[via, source], &path, turn.out);
        }
        let errors = arrival
            .header
            .options
            .iter()
            .filter(|option| matches!(option, DsrOption::Error(_)));
        if self.state != State::Csr
            || !self.ask_server(turn, (source, target), via, errors.cloned().collect())
        {
            refuse(turn, (source, target), via);
        }
    }

    /// False if it cannot. The source's errors go along, so that the answer avoids their links.
    fn ask_server(
        &mut self,
        turn: &mut Turn<'_>,
        ends: Ends,
        via: Address,
        errors: Vec<DsrOption>,
    ) -> bool {
        if self.queries.open.len() >= MAX_OPEN {
            return false;
        }
        let due = turn.now + self.config.query_timeout * 4 / 5;
        self.queries.open.entry(ends).or_insert((via, due));
        if self.status == Status::Server {
            self.serve(turn, ends, None);
            return true;
        }
        let (source, target) = ends;
        let query = Message::ServerQuery {
            source,
            via,
            target,
        };
        let sent = self.send_to_server(turn, [vec![query.into()], errors].concat());
        if !sent {
            self.queries.open.remove(&ends);
        }
        sent
    }

    /// Gives the server's verdict to the source.
    pub(crate) fn conclude(&mut self, turn: &mut Turn<'_>, ends: Ends, path: Option<&[Address]>) {
        let Some((via, _)) = self.queries.open.remove(&ends) else {
            return;
        };
        self.heard_from_server(turn.now);
        let Some(path) = path else {
            return refuse(turn, ends, via);
        };
        turn.dsr.learn(
            turn.now,
            path,
            Evidence::Hearsay,
            self.config.least_link_lifetime(),
        );
        match turn.owns(ends.0) {
            true => turn.dsr.stop_waiting(turn.now, ends.1),
            false => turn.dsr.reply(turn.now, &[via, ends.0], path, turn.out),
        }
    }

    /// A query without an answer means that the server is unreachable (3).
    pub(crate) fn tend_queries(&mut self, turn: &mut Turn<'_>) {
        let open = self.queries.open.len();
        self.queries.open.retain(|&ends, &mut (via, due)| {
            if due <= turn.now {
                refuse(turn, ends, via);
            }
            due > turn.now
        });
        if self.queries.open.len() < open
            && self.status == Status::ClusterHead
            && self.state == State::Csr
        {
            self.find_server(turn);
        }
    }

    /// A head looks for a node in its cell, for the server.
    pub(crate) fn locate(&mut self, turn: &mut Turn<'_>, target: Address) {
        let locating = &mut self.queries.locating;
        locating.retain(|_, until| *until > turn.now);
        if self.status.is_head() && locating.len() < MAX_OPEN {
            locating.insert(target, turn.now + self.config.query_timeout);
            turn.dsr
                .request(target, 1, &[Message::Locate.into()], turn.out);
        }
    }

    /// What DSR's own replies and errors mean to the hierarchy.
    pub(crate) fn receive_dsr_answers(&mut self, turn: &mut Turn<'_>, arrival: &Arrival) {
        for option in &arrival.header.options {
            match option {
                DsrOption::Reply(reply) => {
                    if let Some(&target) = reply.route.last() {
                        // If the cache would not take the route, there is no more to wait for.
                        turn.dsr.stop_waiting(turn.now, target);
                        self.report_if_located(turn, target);
                    }
                }
                DsrOption::Error(RouteError {
                    fault: Fault::Other(NO_ROUTE_ERROR, target),
                    ..
                }) => {
                    if let Ok(octets) = <[u8; 4]>::try_from(&target[..]) {
                        turn.dsr.stop_waiting(turn.now, octets.into());
                    }
                }
                _ => {}
            }
        }
    }

    fn report_if_located(&mut self, turn: &mut Turn<'_>, target: Address) {
        if self
            .queries
            .locating
            .remove(&target)
            .is_some_and(|until| until > turn.now)
            && let Some(path) = turn
                .dsr
                .path_to(turn.now, target)
                .filter(|path| path.len() <= MAX_ADDRESSES)
        {
            if self.status == Status::Server {
                self.receive_found(turn, &path);
            } else {
                self.send_to_server(turn, vec![Message::Found(path).into()]);
            }
        }
    }
}

/// Sends a source back to DSR's own discovery.
fn refuse(turn: &mut Turn<'_>, (source, target): Ends, via: Address) {
    if turn.owns(source) {
        turn.dsr.stop_waiting(turn.now, target);
    } else {
        let fault = Fault::Other(NO_ROUTE_ERROR, target.octets().to_vec());
        turn.dsr
            .send_error(turn.now, &[via, source], 0, fault, turn.out);
    }
}
