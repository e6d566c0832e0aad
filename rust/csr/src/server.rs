//! The server: its heads, its Topology Discovery, and its answers (3 and 3.1.1).
//!
//! It heads a cell too, whose [`Queries`] it answers without a message.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Address, Time, earliest};
use manet_dsr::{Arrival, Evidence};

use crate::context::Context;
use crate::queries::{Ends, MAX_OPEN, Queries};
use crate::registration::Registration;
use crate::role::State;
use crate::wire::{MAX_ADDRESSES, Message, Rank};

const MAX_HEADS: usize = 256;

/// Who waits for an answer.
#[derive(Debug)]
pub(crate) enum Asker {
    /// The server itself, as the head of its cell.
    OwnCell,
    /// Another head, with the way that its query came.
    Head(Address, Vec<Address>),
}

/// What the registrations after a Topology Discovery amount to (3).
pub(crate) enum Outcome {
    Operational,
    TooFewHeads,
}

#[derive(Debug)]
pub(crate) struct Server {
    /// Each until its registration expires.
    heads: BTreeMap<Address, Time>,
    next_flood: Time,
    /// When the registrations after a flood are counted.
    next_count: Option<Time>,
    /// The queries that wait for a search of all cells, and until when.
    searching: BTreeMap<Ends, (Asker, Time)>,
}

impl Server {
    pub fn new(now: Time) -> Self {
        Self {
            heads: BTreeMap::new(),
            next_flood: now,
            next_count: None,
            searching: BTreeMap::new(),
        }
    }

    pub fn deadline(&self) -> Option<Time> {
        let search = self.searching.values().map(|(_, due)| *due).min();
        earliest([Some(self.next_flood), self.next_count, search])
    }

    pub fn heads(&self) -> Vec<Address> {
        self.heads.keys().copied().collect()
    }

    pub fn flood_if_due(
        &mut self,
        cx: &mut Context<'_>,
        rank: Rank,
        registration: &mut Registration,
    ) {
        if self.next_flood <= cx.now {
            self.next_flood = cx.now + cx.config.topology_interval;
            self.next_count = Some(cx.now + cx.config.discovery_time());
            registration.follow(cx, rank);
            cx.flood(u8::MAX, Message::Topology(rank));
        }
    }

    /// A worse server has flooded: this one floods again, as soon as it may.
    pub fn flood_soon(&mut self, cx: &Context<'_>, registration: &Registration) {
        if let Some(last) = registration.last_flood() {
            let soonest = cx.now.max(last + 2 * cx.config.setup_period);
            self.next_flood = self.next_flood.min(soonest);
        }
    }

    pub fn count_heads_if_due(&mut self, cx: &Context<'_>) -> Option<Outcome> {
        self.next_count.take_if(|due| *due <= cx.now)?;
        self.heads.retain(|_, expiry| *expiry > cx.now);
        Some(match self.heads.len() + 1 < cx.config.min_heads.into() {
            true => Outcome::TooFewHeads,
            false => Outcome::Operational,
        })
    }

    pub fn receive_registration(
        &mut self,
        cx: &mut Context<'_>,
        state: State,
        arrival: &Arrival,
        head: Address,
        wants_reply: bool,
    ) {
        if self.heads.len() >= MAX_HEADS {
            self.heads.pop_first();
        }
        self.heads
            .insert(head, cx.now + cx.config.registration_lifetime());
        let way_back = arrival.way_back();
        cx.learn(&way_back, Evidence::Crossed);
        cx.learn(&[arrival.source, head], Evidence::Crossed);
        if wants_reply {
            let operational_at = self.next_count.filter(|_| state != State::Csr);
            let wait = operational_at.map_or(0, |due| due.since(cx.now).as_millis() + 1);
            let reply = Message::Registered(u16::try_from(wait).unwrap_or(u16::MAX));
            cx.respond(&way_back, arrival.source, reply);
        }
    }

    /// The server's topology is its route cache.
    pub fn receive_members(&self, cx: &mut Context<'_>, addresses: &[Address]) {
        if let [head, members @ ..] = addresses {
            for &member in members {
                cx.learn(&[*head, member], Evidence::Reported);
            }
        }
    }

    pub fn receive_query(
        &mut self,
        cx: &mut Context<'_>,
        queries: &mut Queries,
        registration: &mut Registration,
        arrival: &Arrival,
        [source, via, target]: [Address; 3],
    ) {
        let first_hops = [source, via, arrival.source];
        cx.dsr
            .learn(cx.now, &first_hops, Evidence::Crossed, Duration::ZERO);
        let asker = Asker::Head(arrival.source, arrival.way_back());
        self.serve(cx, queries, registration, (source, target), asker);
    }

    /// Answers from the topology, or has every head search its cell first (3.1.1).
    pub fn serve(
        &mut self,
        cx: &mut Context<'_>,
        queries: &mut Queries,
        registration: &mut Registration,
        ends: Ends,
        asker: Asker,
    ) {
        let (source, target) = ends;
        let path = cx.dsr.path_between(cx.now, source, target);
        if path.is_some() || self.searching.len() >= MAX_OPEN {
            return answer(cx, queries, registration, ends, asker, path);
        }
        let under_way = (self.searching.iter())
            .find_map(|(&(_, other), &(_, due))| (other == target).then_some(due));
        let due = under_way.unwrap_or(cx.now + cx.config.query_timeout / 2);
        self.searching.insert(ends, (asker, due));
        if under_way.is_none() {
            for &head in self.heads.keys() {
                cx.send_to(head, Message::Search(target));
            }
            queries.locate(cx, target);
        }
    }

    pub fn receive_found(
        &mut self,
        cx: &mut Context<'_>,
        queries: &mut Queries,
        registration: &mut Registration,
        path: &[Address],
    ) {
        cx.learn(path, Evidence::Crossed);
        self.end_searches(cx, queries, registration, |target, _| {
            path.last() == Some(&target)
        });
    }

    pub fn expire_searches(
        &mut self,
        cx: &mut Context<'_>,
        queries: &mut Queries,
        registration: &mut Registration,
    ) {
        let now = cx.now;
        self.end_searches(cx, queries, registration, |_, due| due <= now);
    }

    /// Ends the searches that `is_over` picks by target and time-out, with what is known by now.
    fn end_searches(
        &mut self,
        cx: &mut Context<'_>,
        queries: &mut Queries,
        registration: &mut Registration,
        is_over: impl Fn(Address, Time) -> bool,
    ) {
        let all = std::mem::take(&mut self.searching).into_iter();
        let (over, open): (BTreeMap<_, _>, _) =
            all.partition(|((_, target), (_, due))| is_over(*target, *due));
        self.searching = open;
        for (ends, (asker, _)) in over {
            let path = cx.dsr.path_between(cx.now, ends.0, ends.1);
            answer(cx, queries, registration, ends, asker, path);
        }
    }
}

fn answer(
    cx: &mut Context<'_>,
    queries: &mut Queries,
    registration: &mut Registration,
    (source, target): Ends,
    asker: Asker,
    path: Option<Vec<Address>>,
) {
    let path = path.filter(|path| path.len() <= MAX_ADDRESSES);
    match asker {
        Asker::OwnCell => {
            queries.receive_answer(cx, registration, (source, target), path.as_deref())
        }
        Asker::Head(head, way_back) => {
            let message = path.map_or(Message::NotFound { source, target }, Message::Answer);
            cx.respond(&way_back, head, message);
        }
    }
}
