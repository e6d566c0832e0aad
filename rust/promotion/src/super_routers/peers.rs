//! The other routers that ask this one, and how often they do.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use manet_core::{Address, Rng, Time};

use crate::Config;

/// A query has room to name them all as asked, with as many others.
const MAX_PEERS: usize = 30;
/// A client that has missed this many summaries, one for each `DemotionWindow`, is none.
const SILENT_WINDOWS: u32 = 2;

#[derive(Debug)]
pub struct Peer {
    /// The nodes on the way to it, last first.
    pub way: Vec<Address>,
    /// Whether its latest summary was confirmed along a way that only the table vouches for.
    pub tried_shortcut: bool,
    pub session: u16,
    /// The number of its latest summary in that session, or 0.
    pub confirmed: u16,
    /// When that came. A peer that has one is a client.
    pub summary_at: Option<Time>,
    pub offered_at: Option<Time>,
    asked_at: Time,
}

impl Peer {
    /// A client that asks as others do has lost its way here. Any other peer may not want an offer.
    pub fn is_due_an_offer(&self, now: Time, config: &Config) -> bool {
        let pause = match self.summary_at {
            Some(_) => config.aodv.hello_interval,
            None => config.demotion_window,
        };
        self.offered_at.is_none_or(|at| at + pause <= now)
    }
}

#[derive(Debug, Default)]
pub struct Peers {
    pub all: BTreeMap<Address, Peer>,
    /// When their latest queries came.
    queries: VecDeque<Time>,
}

impl Peers {
    pub fn note_query(&mut self, now: Time, config: &Config) {
        self.queries.push_back(now);
        while self.queries.len() > config.super_router_threshold {
            self.queries.pop_front();
        }
    }

    /// Notes the way to a router that has asked. Only clients keep their places from it.
    pub fn note(
        &mut self,
        now: Time,
        router: Address,
        way: &[Address],
        rng: &mut Rng,
    ) -> Option<&mut Peer> {
        if self.all.len() >= MAX_PEERS && !self.all.contains_key(&router) {
            let others = self
                .all
                .iter()
                .filter(|(_, peer)| peer.summary_at.is_none());
            let (&stalest, _) = others.min_by_key(|(_, peer)| peer.asked_at)?;
            self.all.remove(&stalest);
        }
        let peer = self.all.entry(router).or_insert_with(|| Peer {
            way: Vec::new(),
            tried_shortcut: false,
            session: rng.below(1 << 16) as u16,
            confirmed: 0,
            summary_at: None,
            offered_at: None,
            asked_at: now,
        });
        (peer.way, peer.asked_at) = (way.to_vec(), now);
        Some(peer)
    }

    pub fn recent_queries(&self, now: Time, window: Duration) -> usize {
        self.queries.iter().filter(|&&at| at + window > now).count()
    }

    pub fn clients(&self) -> impl Iterator<Item = Address> {
        (self.all.keys().copied()).filter(|&router| self.is_client(router))
    }

    pub fn is_client(&self, router: Address) -> bool {
        (self.all.get(&router)).is_some_and(|peer| peer.summary_at.is_some())
    }

    /// Forgets the silent ones, and says whether a client was among them.
    pub fn expire(&mut self, now: Time, config: &Config) -> bool {
        let (before, window) = (self.clients().count(), config.demotion_window);
        self.all.retain(|_, peer| match peer.summary_at {
            Some(at) => at + window * SILENT_WINDOWS + config.router_timeout() > now,
            None => peer.asked_at + window > now,
        });
        self.clients().count() != before
    }
}
