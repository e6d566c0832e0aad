//! The server: its heads, its Topology Discovery, and its answers (3 and 3.1.1).

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Address, Time, earliest};
use manet_dsr::{Arrival, Evidence};

use crate::cluster::{Cluster, Turn};
use crate::election::KnownServer;
use crate::queries::{Ends, MAX_OPEN};
use crate::wire::{MAX_ADDRESSES, Message};
use crate::{State, Status};

const MAX_HEADS: usize = 256;

/// The head that asked, and the way that its query came. `None` is the server itself.
type Asker = Option<(Address, Vec<Address>)>;

#[derive(Debug)]
pub(crate) struct Server {
    /// Each until its registration expires.
    heads: BTreeMap<Address, Time>,
    next_flood: Time,
    /// When the registrations after a flood are counted.
    census: Option<Time>,
    /// The queries that wait for a search of all cells, and until when.
    searching: BTreeMap<Ends, (Asker, Time)>,
}

impl Server {
    pub fn deadline(&self) -> Option<Time> {
        let search = self.searching.values().map(|(_, due)| *due).min();
        earliest([Some(self.next_flood), self.census, search])
    }

    pub fn heads(&self) -> Vec<Address> {
        self.heads.keys().copied().collect()
    }
}

impl Cluster {
    pub(crate) fn become_server(&mut self, turn: &mut Turn<'_>) {
        self.set_status(turn, Status::Server);
        self.server = Some(Server {
            heads: BTreeMap::new(),
            next_flood: turn.now,
            census: None,
            searching: BTreeMap::new(),
        });
    }

    /// A worse server has flooded: this one floods again, as soon as it may.
    pub(crate) fn assert_role(&mut self, now: Time) {
        if let (Some(server), Some(known)) = (&mut self.server, self.known_server) {
            let soonest = now.max(known.flooded + 2 * self.config.setup_period);
            server.next_flood = server.next_flood.min(soonest);
        }
    }

    pub(crate) fn tend_server(&mut self, turn: &mut Turn<'_>) {
        let now = turn.now;
        self.answer_searches(turn, |_, due| due <= now);
        let Some(server) = &mut self.server else {
            return;
        };
        if server.census.take_if(|due| *due <= now).is_some() {
            server.heads.retain(|_, expiry| *expiry > now);
            if server.heads.len() + 1 < self.config.min_heads.into() {
                return self.return_to_dsr(turn);
            }
            self.set_state(turn, State::Csr);
        }
        if let Some(server) = self
            .server
            .as_mut()
            .filter(|server| server.next_flood <= now)
        {
            server.next_flood = now + self.config.topology_interval;
            server.census = Some(now + self.config.discovery_time());
            self.known_server = Some(KnownServer {
                rank: self.rank,
                flooded: now,
                expiry: now + self.config.registration_lifetime(),
            });
            turn.flood(u8::MAX, Message::Topology(self.rank));
        }
    }

    pub(crate) fn receive_registration(
        &mut self,
        turn: &mut Turn<'_>,
        arrival: &Arrival,
        head: Address,
        wants_reply: bool,
    ) {
        let Some(server) = &mut self.server else {
            return;
        };
        if server.heads.len() >= MAX_HEADS {
            server.heads.pop_first();
        }
        server
            .heads
            .insert(head, turn.now + self.config.registration_lifetime());
        let way_back = arrival.way_back();
        for path in [&way_back[..], &[arrival.source, head]] {
            turn.dsr.learn(
                turn.now,
                path,
                Evidence::Crossed,
                self.config.least_link_lifetime(),
            );
        }
        if wants_reply {
            let opening = server.census.filter(|_| self.state != State::Csr);
            let wait = opening.map_or(0, |due| due.since(turn.now).as_millis() + 1);
            let reply = Message::Registered(u16::try_from(wait).unwrap_or(u16::MAX));
            turn.respond(&way_back, arrival.source, reply);
        }
    }

    pub(crate) fn receive_members(&mut self, turn: &mut Turn<'_>, addresses: &[Address]) {
        if let (Status::Server, [head, members @ ..]) = (self.status, addresses) {
            for &member in members {
                turn.dsr.learn(
                    turn.now,
                    &[*head, member],
                    Evidence::Hearsay,
                    self.config.least_link_lifetime(),
                );
            }
        }
    }

    pub(crate) fn receive_server_query(
        &mut self,
        turn: &mut Turn<'_>,
        arrival: &Arrival,
        [source, via, target]: [Address; 3],
    ) {
        if self.status == Status::Server {
            turn.dsr.learn(
                turn.now,
                &[source, via, arrival.source],
                Evidence::Crossed,
                Duration::ZERO,
            );
            self.serve(
                turn,
                (source, target),
                Some((arrival.source, arrival.way_back())),
            );
        }
    }

    /// Answers from the topology, or has every head search its cell first.
    pub(crate) fn serve(&mut self, turn: &mut Turn<'_>, ends: Ends, asker: Asker) {
        let (source, target) = ends;
        let path = turn.dsr.path_between(turn.now, source, target);
        let may_search = |server: &&mut Server| path.is_none() && server.searching.len() < MAX_OPEN;
        let Some(server) = self.server.as_mut().filter(may_search) else {
            return self.answer(turn, ends, asker, path);
        };
        let under_way = server
            .searching
            .iter()
            .find(|((_, other), _)| *other == target);
        let due = under_way.map(|(_, (_, due))| *due);
        server.searching.insert(
            ends,
            (
                asker,
                due.unwrap_or(turn.now + self.config.query_timeout / 2),
            ),
        );
        if due.is_none() {
            for head in server.heads() {
                turn.send_to(head, Message::Search(target));
            }
            self.locate(turn, target);
        }
    }

    pub(crate) fn receive_found(&mut self, turn: &mut Turn<'_>, path: &[Address]) {
        if self.status == Status::Server {
            turn.dsr.learn(
                turn.now,
                path,
                Evidence::Crossed,
                self.config.least_link_lifetime(),
            );
            self.answer_searches(turn, |target, _| path.last() == Some(&target));
        }
    }

    /// Ends the searches that `is_over` picks by target and time-out, with what is known by now.
    fn answer_searches(&mut self, turn: &mut Turn<'_>, is_over: impl Fn(Address, Time) -> bool) {
        let Some(server) = &mut self.server else {
            return;
        };
        let all = std::mem::take(&mut server.searching).into_iter();
        let (over, open): (BTreeMap<_, _>, _) =
            all.partition(|((_, target), (_, due))| is_over(*target, *due));
        server.searching = open;
        for (ends, (asker, _)) in over {
            let path = turn.dsr.path_between(turn.now, ends.0, ends.1);
            self.answer(turn, ends, asker, path);
        }
    }

    fn answer(
        &mut self,
        turn: &mut Turn<'_>,
        ends: Ends,
        asker: Asker,
        path: Option<Vec<Address>>,
    ) {
        let path = path.filter(|path| path.len() <= MAX_ADDRESSES);
        let Some((head, way_back)) = asker else {
            return self.conclude(turn, ends, path.as_deref());
        };
        let (source, target) = ends;
        turn.respond(
            &way_back,
            head,
            path.map_or(Message::NotFound { source, target }, Message::Answer),
        );
    }
}
