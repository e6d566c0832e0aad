//! A node's part in the hierarchy: what it holds, and which rule gets each message and timer.

use std::time::Duration;

use manet_core::wire::WireError;
use manet_core::{Actions, Address, Event, Rng, Time, earliest};
use manet_dsr::{Arrival, Dsr, Evidence, Extension};
use serde_json::json;

use crate::adaptation::Metrics;
use crate::cells::Cells;
use crate::election::KnownServer;
use crate::queries::Queries;
use crate::registration::Errand;
use crate::server::Server;
use crate::wire::{Message, Rank};
use crate::{ClusterConfig, Config};

/// Which route discovery a node uses (3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// DSR's.
    Dsr,
    /// DSR's, while the hierarchy is built or mended.
    DsrPlus,
    /// CSR's.
    Csr,
}

impl State {
    pub(crate) const TRACE: &str = "State";

    /// Its name in traces.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dsr => "DSR",
            Self::DsrPlus => "DSR+",
            Self::Csr => "CSR",
        }
    }
}

/// A node's place in the hierarchy (3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// None, or none yet.
    Undefined,
    /// A member of a cell.
    Node,
    /// The head of a cell.
    ClusterHead,
    /// The head that leads the other heads.
    Server,
}

impl Status {
    pub(crate) const TRACE: &str = "Status";

    /// Its name in traces.
    pub fn name(self) -> &'static str {
        match self {
            Self::Undefined => "Undefined",
            Self::Node => "Node",
            Self::ClusterHead => "ClusterHead",
            Self::Server => "Server",
        }
    }

    /// Whether it heads a cell, as a server does too.
    pub fn is_head(self) -> bool {
        matches!(self, Self::ClusterHead | Self::Server)
    }
}

/// What every rule works with during one step.
pub(crate) struct Turn<'a> {
    pub dsr: &'a mut Dsr,
    pub now: Time,
    pub out: &'a mut Actions,
}

impl Turn<'_> {
    /// Broadcasts a message in a Route Request that no node is the target of.
    pub fn flood(&mut self, ttl: u8, message: Message) {
        self.dsr
            .request(Address::BROADCAST, ttl, &[message.into()], self.out);
    }

    pub fn pass_on(&mut self, arrival: &Arrival, jitter: Duration) {
        self.dsr.pass_on(arrival, jitter, self.out);
    }

    pub fn send_to(&mut self, node: Address, message: Message) {
        self.dsr
            .send_to(self.now, node, vec![message.into()], self.out);
    }

    /// Answers a packet's source: the way that it came, unless it was salvaged on that way.
    pub fn respond(&mut self, way_back: &[Address], source: Address, message: Message) {
        match way_back.last() == Some(&source) {
            true => self
                .dsr
                .send_along(self.now, way_back, vec![message.into()], self.out),
            false => self.send_to(source, message),
        }
    }

    pub fn owns(&self, address: Address) -> bool {
        self.dsr.interfaces().owns(address)
    }

    /// Whether a timer has run out.
    pub fn is_due(&self, timer: Option<Time>) -> bool {
        timer.is_some_and(|due| due <= self.now)
    }
}

#[derive(Debug)]
pub(crate) struct Cluster {
    /// With `topology_interval` worked out.
    pub config: ClusterConfig,
    pub flood_jitter: Duration,
    pub rng: Rng,
    pub state: State,
    pub status: Status,
    /// As last announced, so that two nodes compare the same two ranks.
    pub rank: Rank,
    pub metrics: Metrics,
    pub cells: Cells,
    /// The best candidate of the election under way, and when that is over.
    pub candidate: Option<(Rank, Time)>,
    pub known_server: Option<KnownServer>,
    /// What a head next does to get or keep a server, and when.
    pub errand: Option<(Time, Errand)>,
    pub queries: Queries,
    /// Only with the status Server.
    pub server: Option<Server>,
}

impl Cluster {
    pub fn new(config: &Config, rng: Rng) -> Self {
        Self {
            config: ClusterConfig {
                topology_interval: config.topology_interval(),
                ..config.cluster.clone()
            },
            flood_jitter: config.flood_jitter(),
            rng,
            state: State::Dsr,
            status: Status::Undefined,
            rank: Rank {
                degree: 0,
                id: Address::UNSPECIFIED,
            },
            metrics: Metrics::default(),
            cells: Cells::default(),
            candidate: None,
            known_server: None,
            errand: None,
            queries: Queries::default(),
            server: None,
        }
    }

    /// A head tells its cell whenever CSR starts or stops being operational (3).
    pub fn set_state(&mut self, turn: &mut Turn<'_>, state: State) {
        let before = std::mem::replace(&mut self.state, state);
        if before != state {
            report_change(turn, State::TRACE, before.name(), state.name());
            if state == State::Csr {
                self.metrics.forgive();
            }
            if self.status.is_head() {
                self.announce_cell_soon(turn.now);
            }
        }
    }

    /// Whatever belonged to the old role ends with it.
    pub fn set_status(&mut self, turn: &mut Turn<'_>, status: Status) {
        let before = std::mem::replace(&mut self.status, status);
        if before != status {
            report_change(turn, Status::TRACE, before.name(), status.name());
            self.errand = None;
            self.server = None;
            self.cells.get_status = None;
            if before.is_head() && !status.is_head() {
                self.close_cell(turn);
                self.queries = Queries::default();
            }
        }
    }

    /// A node is known by its main address, so with another it starts afresh.
    pub fn follow_address(&mut self, turn: &mut Turn<'_>) {
        let id = turn
            .dsr
            .interfaces()
            .main_address()
            .unwrap_or(Address::UNSPECIFIED);
        if id != self.rank.id {
            self.return_to_dsr(turn);
            self.rank.id = id;
        }
    }

    pub fn wake(&mut self, turn: &mut Turn<'_>) {
        self.tend_metrics(turn);
        self.tend_queries(turn);
        self.tend_errand(turn);
        self.tend_server(turn);
        self.tend_cells(turn);
    }

    pub fn deadline(&self) -> Option<Time> {
        earliest([
            self.metrics.deadline(),
            self.cells.deadline(),
            self.errand.map(|(due, _)| due),
            self.queries.deadline(),
            self.server.as_ref().and_then(Server::deadline),
        ])
    }

    pub fn snapshot(&self) -> serde_json::Value {
        json!({
            "mobility": self.metrics.mobility,
            "density": self.metrics.density,
            "heads": self.cells.heads().collect::<Vec<_>>(),
            "registered": self.server.as_ref().map(Server::heads),
        })
    }

    /// A request within a cell is DSR's non-propagating one (3.1.1), so any cache may answer it.
    /// The head that is asked has its own rule.
    fn is_left_to_dsr(&self, turn: &Turn<'_>, message: &Message) -> bool {
        let is_request = match *message {
            Message::CellQuery(head) => !(turn.owns(head) && self.status.is_head()),
            Message::Locate => true,
            _ => false,
        };
        is_request && !self.config.tuned(self.config.quiet_members)
    }

    /// The messages that every neighbour gets.
    fn receive_broadcast(&mut self, turn: &mut Turn<'_>, arrival: &Arrival, message: Message) {
        match message {
            Message::Status(rank) => self.receive_status(turn, arrival.source, rank),
            Message::Cell(cell) => self.receive_cell(turn, arrival.source, cell),
            Message::Election(rank) => self.receive_election(turn, arrival, rank),
            Message::Topology(rank) => self.receive_topology(turn, arrival, rank),
            Message::Abort(server) => self.receive_abort(turn, arrival, server),
            Message::CellQuery(head) if turn.owns(head) => self.receive_cell_query(turn, arrival),
            _ => {}
        }
    }

    fn receive_unicast(&mut self, turn: &mut Turn<'_>, arrival: &Arrival, message: Message) {
        match message {
            Message::Registration { head, wants_reply } => {
                self.receive_registration(turn, arrival, head, wants_reply)
            }
            Message::Members(addresses) => self.receive_members(turn, &addresses),
            Message::Registered(wait) => self.receive_registered(turn, wait),
            Message::ServerQuery {
                source,
                via,
                target,
            } => self.receive_server_query(turn, arrival, [source, via, target]),
            Message::Answer(path) => {
                self.conclude(turn, (path[0], path[path.len() - 1]), Some(&path))
            }
            Message::NotFound { source, target } => self.conclude(turn, (source, target), None),
            Message::Search(target) => self.locate(turn, target),
            Message::Found(path) => self.receive_found(turn, &path),
            _ => {}
        }
    }
}

impl Extension for Cluster {
    fn receive(&mut self, dsr: &mut Dsr, now: Time, arrival: &Arrival, out: &mut Actions) -> bool {
        let turn = &mut Turn { dsr, now, out };
        let broadcast = arrival.destination.is_broadcast();
        let mut is_ours = false;
        for option in arrival.header.unknown() {
            let message = match Message::try_from(option) {
                Ok(message) => message,
                Err(WireError::UnknownType(_)) => continue,
                Err(error) => {
                    turn.out.report(Event::ControlRejected(error));
                    return true;
                }
            };
            is_ours |= !self.is_left_to_dsr(turn, &message);
            if matches!(message, Message::Topology(_)) {
                // Every copy shows a neighbour and a way to the server (3.1.1).
                let path = arrival.way_back();
                turn.dsr.learn(
                    now,
                    &path,
                    Evidence::Crossed,
                    self.config.least_link_lifetime(),
                );
            }
            let invites = !matches!(message, Message::Abort(_));
            match broadcast {
                _ if arrival.repeat => continue,
                true => self.receive_broadcast(turn, arrival, message),
                false => self.receive_unicast(turn, arrival, message),
            }
            if invites {
                self.join_if_fit(turn);
            }
        }
        if !broadcast {
            self.receive_dsr_answers(turn, arrival);
        }
        is_ours
    }

    /// Tuned: like DSR's own options, those of CSR teach their links to whoever sees them.
    fn observe(&mut self, dsr: &mut Dsr, now: Time, arrival: &Arrival) {
        if !self.config.tuned(self.config.overhear_answers) {
            return;
        }
        let mut learn = |path: &[Address]| {
            dsr.learn(
                now,
                path,
                Evidence::Hearsay,
                self.config.least_link_lifetime(),
            )
        };
        for message in arrival.header.unknown().flat_map(Message::try_from) {
            match message {
                Message::Answer(path) | Message::Found(path) => learn(&path),
                Message::Members(list) => list[1..]
                    .iter()
                    .for_each(|&member| learn(&[list[0], member])),
                _ => {}
            }
        }
    }

    fn seek(
        &mut self,
        dsr: &mut Dsr,
        now: Time,
        target: Address,
        out: &mut Actions,
    ) -> Option<Duration> {
        self.ask_hierarchy(&mut Turn { dsr, now, out }, target)
    }

    fn sought_in_vain(&mut self, dsr: &mut Dsr, now: Time, out: &mut Actions) {
        self.doubt_head(&mut Turn { dsr, now, out });
    }
}

fn report_change(turn: &mut Turn<'_>, trace: &'static str, before: &str, after: &str) {
    turn.out.report(Event::Change {
        trace,
        before: before.to_owned(),
        after: after.to_owned(),
    });
}
