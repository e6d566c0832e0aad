//! What a node asks for itself: of its neighbours first, then of a ring, then of all.

use std::time::Duration;

use manet_core::{Actions, Address, DropCause, Time};
use serde::Serialize;

use crate::Augur;
use crate::Config;
use crate::cost::HOP;
use crate::label::Label;
use crate::wire::{Body, Entry, MAX_HOPS, Search};

const MAX_DISCOVERIES: usize = 1024;
/// Beyond a burst, a node starts ten searches a second, as in AODV.
const SEARCH_GAP: Duration = Duration::from_millis(100);
const SEARCH_BURST: u32 = 10;
const RING_HOPS: u8 = 3;
/// A source searches again when links have grown by about this share of the range.
const DRIFT_PER_SEARCH: f64 = 0.4;
/// A relay gives up after so many floods, and leaves the rest to the source.
const RELAY_FLOODS: u8 = 2;
/// How often the wait for an answer to a flood doubles.
const MOST_DOUBLINGS: u8 = 3;
/// A flow that has ended waits so many times `SearchTimeout` longer for its next flood.
const IDLE_WAIT: u32 = 16;
/// What a hop takes at most in a calm network, beside the jitter.
const HOP_TIME: Duration = Duration::from_millis(5);
/// Under fading, answers come late, after retries. A wider search that did not wait would hinder them.
const WAIT_PER_DB: f64 = 2.0;

#[derive(Clone, Copy, Debug, Serialize)]
enum Stage {
    Neighbours(Label),
    Ring(Label),
    /// With the count of the floods before it.
    Flood(u8),
    /// The same, held back by the limit on this node's searches.
    Held(u8),
}

impl Stage {
    fn floods(self) -> u8 {
        match self {
            Self::Flood(count) | Self::Held(count) => count,
            _ => 0,
        }
    }
}

impl Config {
    fn wait_after_flood(&self, earlier: u8) -> Duration {
        let doubled = self.search_timeout * (1 << earlier.min(MOST_DOUBLINGS));
        doubled.min(self.max_queue_time.max(self.search_timeout))
    }
}

/// A question that waits for its answer.
#[derive(Debug, Serialize)]
pub struct Discovery {
    stage: Stage,
    pub timeout: Time,
    /// Whether a packet has come since the question.
    has_new_packet: bool,
}

/// What a source remembers of its route, to tell when a better one is worth a search.
#[derive(Debug, Serialize)]
pub struct Source {
    searched: Time,
    /// Since then.
    least_cost: u16,
    /// When the cost was last near that.
    was_good: Time,
}

impl Augur {
    /// Looks for a route, unless that is under way. One that was in use is first mended nearby.
    pub(crate) fn discover(&mut self, now: Time, destination: Address, out: &mut Actions) {
        if let Some(discovery) = self.discoveries.get_mut(&destination) {
            if std::mem::replace(&mut discovery.has_new_packet, true) {
                discovery.timeout = discovery
                    .timeout
                    .min(now + self.config.wait_after_flood(u8::MAX));
            }
            return;
        }
        if self.discoveries.len() >= MAX_DISCOVERIES {
            return self
                .buffer
                .drop_for(destination, DropCause::BufferFull, out);
        }
        let known = self.table.get(&destination);
        let recent = known.filter(|known| known.touched + self.lifetime() > now);
        let label = recent.and_then(|known| known.label);
        let stage = label.map_or(Stage::Flood(0), Stage::Neighbours);
        self.ask(now, destination, stage, out);
    }

    fn ask(&mut self, now: Time, destination: Address, stage: Stage, out: &mut Actions) {
        let stretch = 1.0 + WAIT_PER_DB * self.links.environment().bias_db();
        let per_hop = (self.config.broadcast_jitter + 2 * HOP_TIME).mul_f64(stretch);
        let wait = match stage {
            Stage::Neighbours(label) => {
                self.broadcast(&Body::Advert(vec![Entry::Need(destination, label)]), out);
                per_hop
            }
            Stage::Ring(_) | Stage::Flood(_) if !self.may_search(now) => {
                let held = Stage::Held(stage.floods());
                return self.await_answer(destination, held, now + SEARCH_GAP);
            }
            Stage::Held(earlier) => return self.ask(now, destination, Stage::Flood(earlier), out),
            Stage::Ring(label) => {
                self.search(now, destination, RING_HOPS, 0, Some(label), out);
                per_hop * RING_HOPS.into()
            }
            Stage::Flood(earlier) => {
                self.search(now, destination, MAX_HOPS, earlier, None, out);
                self.sources.remove(&destination);
                self.rng.retry_after(self.config.wait_after_flood(earlier))
            }
        };
        // The question itself first waits for its jitter.
        let timeout = now + self.config.broadcast_jitter + wait;
        self.await_answer(destination, stage, timeout);
    }

    fn await_answer(&mut self, destination: Address, stage: Stage, timeout: Time) {
        let discovery = Discovery {
            stage,
            timeout,
            has_new_packet: false,
        };
        self.discoveries.insert(destination, discovery);
    }

    fn may_search(&self, now: Time) -> bool {
        self.searches_end < now + SEARCH_GAP * SEARCH_BURST
    }

    fn search(
        &mut self,
        now: Time,
        target: Address,
        hops_left: u8,
        earlier: u8,
        above: Option<Label>,
        out: &mut Actions,
    ) {
        let own = self.interfaces.main_address();
        let Some(origin) = own.and_then(|own| self.distance_for(now, own, None)) else {
            return;
        };
        self.searches_end = self.searches_end.max(now) + SEARCH_GAP;
        self.search_id = self.search_id.wrapping_add(1);
        let search = Search {
            id: self.search_id,
            hops_left,
            // A node that stayed silent may be the only way, so every other flood spares none.
            is_unthinned: earlier % 2 == 1 || !self.config.thin_floods,
            origin,
            target,
            above,
        };
        self.broadcast(&Body::Search(search), out);
    }

    pub(crate) fn tend_discoveries(&mut self, now: Time, out: &mut Actions) {
        let overdue = (self.discoveries.iter()).filter(|(_, each)| each.timeout <= now);
        let overdue: Vec<_> = overdue.map(|(&at, each)| (at, each.stage)).collect();
        for (destination, stage) in overdue {
            if self.best_hop(now, destination).is_some() {
                self.release(now, destination, out);
                continue;
            }
            if let Some(discovery) = self.discoveries.get_mut(&destination)
                && matches!(stage, Stage::Flood(RELAY_FLOODS..))
                && !std::mem::replace(&mut discovery.has_new_packet, true)
            {
                // The flow has ended, and only its last packets wait.
                discovery.timeout = now + self.config.search_timeout * IDLE_WAIT;
                continue;
            }
            let next = match stage {
                Stage::Held(_) => stage,
                Stage::Neighbours(label) => Stage::Ring(label),
                Stage::Ring(_) => Stage::Flood(0),
                Stage::Flood(u8::MAX) => Stage::Flood(u8::MAX - 1),
                Stage::Flood(earlier) => Stage::Flood(earlier + 1),
            };
            if matches!(next, Stage::Flood(RELAY_FLOODS..)) {
                self.give_up_relaying(destination, out);
            }
            self.discoveries.remove(&destination);
            if self.buffer.has(destination) {
                self.ask(now, destination, next, out);
            }
        }
    }

    fn give_up_relaying(&mut self, destination: Address, out: &mut Actions) {
        let relayed = self.buffer.take_if(|packet| {
            packet.header.destination == destination && !packet.is_from(&self.interfaces)
        });
        if !relayed.is_empty() {
            self.retract(destination, out);
        }
        for packet in relayed {
            out.drop(packet, DropCause::RepairFailed);
        }
    }

    /// Offers mend a route only nearby. So its source searches again, if it has grown much dearer,
    /// or if nodes have moved far enough for a shorter one to lie elsewhere.
    pub(crate) fn improve(&mut self, now: Time, target: Address, cost: u16, out: &mut Actions) {
        if !self.uses.contains_key(&target) {
            return;
        }
        let fresh = Source {
            searched: now,
            least_cost: cost,
            was_good: now,
        };
        let Some(source) = self.sources.get_mut(&target) else {
            self.sources.insert(target, fresh);
            return;
        };
        source.least_cost = source.least_cost.min(cost);
        if cost <= source.least_cost + source.least_cost / 4 + HOP * 3 / 2 {
            source.was_good = now;
        }
        let moved = now.since(source.searched).as_secs_f64() * self.links.environment().speed();
        let is_costly = source.was_good + self.config.improvement_interval <= now;
        if cost >= 3 * HOP && self.searches_end <= now && (is_costly || moved > DRIFT_PER_SEARCH) {
            *source = fresh;
            let hops = (cost / HOP).min(MAX_HOPS.into()) as u8;
            self.search(now, target, hops, 0, None, out);
        }
    }
}
