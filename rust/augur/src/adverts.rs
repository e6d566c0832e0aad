//! Keeping the routes in use short and whole. Their nodes advertise them, and a neighbour speaks
//! only if it has a better one to offer.

use std::time::Duration;

use manet_core::{Actions, Address, InterfaceId, Neighbour, Time, earliest};
use serde::Serialize;

use crate::Augur;
use crate::confirmation::Unconfirmed;
use crate::cost::{HOP, doubt};
use crate::label::Label;
use crate::pushback::Throttle;
use crate::wire::{Body, Distance, Entry, MAX_COST, MAX_ENTRIES};

const MAX_USES: usize = 4096;
const MAX_OFFERS_DUE: usize = 256;
/// Among still nodes, adverts are so many times rarer than `AdvertInterval` says.
const MOST_STRETCH: u32 = 16;
/// A new route's first advert waits so many times longer, so that a short call needs none.
const FIRST_STRETCH: u32 = 3;
/// Between two adverts, links may grow by this share of the range.
const DRIFT_PER_ADVERT: f64 = 0.04;
/// A short one may grow by this share of what it lacks of `RISKY_LENGTH`, if that is more.
const SLACK_PER_ADVERT: f64 = 0.3;
const RISKY_LENGTH: f64 = 0.9;
/// A smaller change of a route's cost waits for the next advert.
const LEAST_NEWS: u16 = HOP * 3 / 4;
/// A smaller gain is not worth an offer.
const LEAST_GAIN: u16 = HOP * 5 / 8;

/// A destination for which this node sends, relays or receives data.
#[derive(Debug, Serialize)]
pub struct Use {
    latest: Time,
    /// The neighbour that the latest packet came from.
    pub upstream: Option<Neighbour>,
    /// That of the latest packet that was not this node's own, and when it came.
    listener: Option<(Listener, Time)>,
    pub throttle: Throttle,
    /// What the neighbours take the route to cost.
    pub advertised: Option<u16>,
    /// The next hop that has had data since its last advert.
    pub unconfirmed: Option<Unconfirmed>,
}

/// The previous hop of data, which follows its link by this node's adverts.
#[derive(Clone, Copy, Debug, Serialize)]
pub enum Listener {
    /// The data is this node's own.
    Nobody,
    Known(Neighbour),
    Unknown,
}

impl From<Option<Neighbour>> for Listener {
    fn from(previous_hop: Option<Neighbour>) -> Self {
        previous_hop.map_or(Self::Unknown, Self::Known)
    }
}

/// An offer that waits, so that a better one may come first.
#[derive(Debug)]
pub struct DueOffer {
    pub at: Time,
    asker: Label,
    interface: InterfaceId,
    cost: u16,
}

/// When adverts are sent.
#[derive(Debug, Default)]
pub struct AdvertTimer {
    pub next: Option<Time>,
    latest: Time,
    /// It doubles while nothing changes.
    interval: Duration,
}

impl Augur {
    /// The longest interval between adverts for `listener`, if links grow at `speed`.
    fn interval_for(&self, now: Time, listener: Listener, speed: f64) -> Duration {
        let environment = self.links.environment();
        let length = match listener {
            Listener::Nobody => Some(0.0),
            Listener::Known(it) => self
                .links
                .get(it)
                .and_then(|it| it.length(now, environment)),
            Listener::Unknown => None,
        };
        let length = length.filter(|_| !environment.is_blind()).unwrap_or(1.0);
        let drift = DRIFT_PER_ADVERT.max(SLACK_PER_ADVERT * (RISKY_LENGTH - length));
        let seconds = drift / speed.max(environment.speed());
        Duration::from_secs_f64(seconds).clamp(self.config.advert_interval, self.longest_interval())
    }

    /// Without link feedback, only adverts show that a next hop is still there.
    pub(crate) fn longest_interval(&self) -> Duration {
        let has_feedback = self.interfaces.iter().all(|each| each.link_feedback);
        self.config.advert_interval * if has_feedback { MOST_STRETCH } else { 1 }
    }

    fn advertise_by(&mut self, at: Time) {
        self.advert_timer.next = earliest([self.advert_timer.next, Some(at)]);
    }

    fn advertise_soon(&mut self, now: Time) {
        let gap = self.config.advert_interval / 4;
        let jitter = self.rng.jitter(4 * self.config.broadcast_jitter);
        self.advertise_by(now.max(self.advert_timer.latest + gap) + jitter);
        self.advert_timer.interval = self.config.advert_interval;
    }

    /// Notes a packet for `destination` that goes on at this cost.
    pub(crate) fn note_use(
        &mut self,
        now: Time,
        destination: Address,
        listener: Listener,
        cost: u16,
    ) {
        let from = match listener {
            Listener::Known(from) => Some(from),
            _ => None,
        };
        let forecast = from.and_then(|from| self.links.get(from)?.forecast());
        let longest = self.interval_for(now, listener, forecast.map_or(0.0, |each| each.speed()));
        let listener = (!matches!(listener, Listener::Nobody)).then_some((listener, now));
        if let Some(known) = self.uses.get_mut(&destination) {
            known.latest = now;
            known.upstream = from;
            known.listener = listener.or(known.listener);
            let change = known
                .advertised
                .map_or(u16::MAX, |each| each.abs_diff(cost));
            let least = LEAST_NEWS + cost / 8;
            if change >= least {
                known.advertised = Some(cost);
                self.advertise_soon(now);
            } else if self.advert_timer.interval > 2 * longest {
                self.advert_timer.interval = longest;
                let jitter = self.rng.jitter(longest / 4);
                self.advertise_by(now.max(self.advert_timer.latest + longest) + jitter);
            }
        } else if self.uses.len() < MAX_USES {
            let new = Use {
                latest: now,
                upstream: from,
                listener,
                throttle: Throttle::default(),
                advertised: Some(cost),
                unconfirmed: None,
            };
            self.uses.insert(destination, new);
            self.advert_timer.interval = longest.min(self.config.advert_interval * FIRST_STRETCH);
            self.schedule_advert(now);
        }
    }

    fn schedule_advert(&mut self, now: Time) {
        let interval = self.advert_timer.interval;
        let wait = interval * 3 / 4 + self.rng.jitter(interval / 4);
        self.advertise_by(now + wait);
    }

    pub(crate) fn advertise_if_due(&mut self, now: Time, out: &mut Actions) {
        if self
            .advert_timer
            .next
            .take_if(|&mut at| at <= now)
            .is_none()
        {
            return;
        }
        let timeout = (self.config.session_timeout).max(self.config.advert_interval);
        self.uses.retain(|_, each| {
            each.listener.take_if(|(_, at)| *at + timeout <= now);
            each.latest + timeout > now
        });
        self.sources.retain(|each, _| self.uses.contains_key(each));
        let mut entries = Vec::new();
        for destination in self.uses.keys().copied().collect::<Vec<_>>() {
            let distance = self.distance_for(now, destination, None);
            if let (Some(distance), Some(known)) = (distance, self.uses.get_mut(&destination)) {
                known.advertised = Some(distance.cost);
                // Nobody routes over a mere source, and an offer to it has two links at least.
                if known.listener.is_some() || distance.cost >= 2 * HOP + LEAST_GAIN {
                    entries.push(Entry::InUse(distance));
                }
            }
        }
        for part in entries.chunks(MAX_ENTRIES) {
            self.broadcast_in_turn(&Body::Advert(part.to_vec()), out);
        }
        self.advert_timer.latest = now;
        let listeners =
            (self.uses.values()).map(|each| each.listener.map_or(Listener::Nobody, |(it, _)| it));
        if let Some(longest) = listeners.map(|it| self.interval_for(now, it, 0.0)).min() {
            self.advert_timer.interval = (2 * self.advert_timer.interval).min(longest);
            self.schedule_advert(now);
        }
    }

    /// Tells the nodes that route over this one that it has no route.
    pub(crate) fn retract(&mut self, destination: Address, out: &mut Actions) {
        if let Some(known) = self.uses.get_mut(&destination) {
            known.advertised = None;
        }
        self.broadcast(&Body::Advert(vec![Entry::Retraction(destination)]), out);
    }

    pub(crate) fn receive_entry(
        &mut self,
        now: Time,
        from: Neighbour,
        entry: Entry,
        out: &mut Actions,
    ) {
        match entry {
            Entry::InUse(distance) => {
                let Distance { destination, .. } = distance;
                self.confirm(destination, from);
                self.learn(now, from, distance, from.address == destination, out);
                self.consider_offer(now, from, destination, distance.label, distance.cost);
                self.release(now, destination, out);
            }
            Entry::Offer(distance) => {
                let Distance { destination, .. } = distance;
                self.confirm(destination, from);
                let is_as_good = |due: &DueOffer| {
                    due.interface == from.interface
                        && distance.label.is_above(Some(due.asker))
                        && distance.cost < due.cost + HOP / 2
                };
                if self.offers_due.get(&destination).is_some_and(is_as_good) {
                    self.offers_due.remove(&destination);
                }
                self.learn(now, from, distance, from.address == destination, out);
                self.release(now, destination, out);
            }
            Entry::Need(destination, label) => {
                self.consider_offer(now, from, destination, label, MAX_COST);
            }
            Entry::Retraction(destination) => {
                let next_hop = |node: &Self| node.best_hop(now, destination);
                let had_route = next_hop(self).is_some();
                self.withdraw(now, destination, from, out);
                let relays = self.uses.contains_key(&destination)
                    && !self.sources.contains_key(&destination);
                if had_route && relays && next_hop(self).is_none() {
                    self.retract(destination, out);
                }
            }
        }
    }

    /// What the route over this node costs from here on, if it is of use to `asker`.
    pub(crate) fn cost_for(
        &self,
        now: Time,
        destination: Address,
        asker: Address,
        label: Label,
    ) -> Option<u16> {
        if self.interfaces.owns(destination) {
            return Some(0);
        }
        let way = self.best_if(now, destination, |way| way.suits(Some(label)))?;
        (way.next_hop.address != asker).then_some(way.cost)
    }

    fn consider_offer(
        &mut self,
        now: Time,
        asker: Neighbour,
        destination: Address,
        label: Label,
        present_cost: u16,
    ) {
        let (Some(link), Some(cost)) = (
            self.link_cost(now, asker),
            self.cost_for(now, destination, asker.address, label),
        ) else {
            return;
        };
        let gain = present_cost.saturating_sub(link + cost);
        let is_wanted = present_cost == MAX_COST || self.config.offer_routes;
        if !is_wanted
            || gain < LEAST_GAIN + doubt(&self.links)
            || self.offers_due.len() >= MAX_OFFERS_DUE
        {
            return;
        }
        // The safest links speak first.
        let first_hop = self.best_hop(now, destination);
        let onward = first_hop.and_then(|(next_hop, _)| self.link_cost(now, next_hop));
        let penalty = f64::from(link + onward.unwrap_or(0)) / f64::from(HOP) - 2.0;
        let turn = 0.5 * self.rng.unit() + 0.5 * penalty.clamp(0.0, 2.0);
        let stretch = if present_cost == MAX_COST { 1 } else { 4 };
        let at = now + (self.config.broadcast_jitter * stretch).mul_f64(turn);
        let due = self.offers_due.entry(destination).or_insert(DueOffer {
            at,
            asker: label,
            interface: asker.interface,
            cost,
        });
        due.at = due.at.min(at);
        if label.is_above(Some(due.asker)) {
            due.asker = label;
        }
    }

    pub(crate) fn send_due_offers(&mut self, now: Time, out: &mut Actions) {
        let due = self.offers_due.iter().filter(|(_, due)| due.at <= now);
        let due: Vec<_> = due.map(|(&each, due)| (each, due.asker)).collect();
        for (destination, asker) in due {
            self.offers_due.remove(&destination);
            if let Some(distance) = self.distance_for(now, destination, Some(asker)) {
                self.broadcast_in_turn(&Body::Advert(vec![Entry::Offer(distance)]), out);
            }
        }
    }
}
