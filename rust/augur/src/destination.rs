//! What the neighbours offer for one destination, and which offer data takes.

use std::time::Duration;

use manet_core::{Neighbour, Time};
use serde::Serialize;

use crate::label::Label;
use crate::wire::{Distance, MAX_COST};

const MAX_OFFERS: usize = 4;
/// Another next hop must be this much cheaper.
const HYSTERESIS: u16 = 3;

#[derive(Clone, Copy, Debug, Serialize)]
struct Offer {
    next_hop: Neighbour,
    label: Label,
    /// From the neighbour on.
    cost: u16,
    /// When it was last heard or used.
    renewed: Time,
}

/// A next hop, its label, and the cost of the whole route.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub next_hop: Neighbour,
    pub label: Label,
    pub cost: u16,
}

#[derive(Debug, Default, Serialize)]
pub struct Destination {
    offers: Vec<Offer>,
    /// The highest that this node has given out. Only an offer above it is feasible.
    pub label: Option<Label>,
    #[serde(skip)]
    raised: Time,
    /// The one that was last reported.
    pub next_hop: Option<Neighbour>,
    #[serde(skip)]
    pub touched: Time,
}

impl Offer {
    fn candidate(&self, link_cost: impl Fn(Neighbour) -> Option<u16>) -> Option<Candidate> {
        Some(Candidate {
            next_hop: self.next_hop,
            label: self.label,
            cost: (self.cost + link_cost(self.next_hop)?).min(MAX_COST),
        })
    }
}

impl Destination {
    pub fn learn(
        &mut self,
        now: Time,
        from: Neighbour,
        distance: Distance,
        link_cost: impl Fn(Neighbour) -> Option<u16>,
    ) {
        self.touched = now;
        self.withdraw(from);
        if !distance.label.is_above(self.label) {
            return;
        }
        self.offers.reserve_exact(1);
        self.offers.push(Offer {
            next_hop: from,
            label: distance.label,
            cost: distance.cost,
            renewed: now,
        });
        if self.offers.len() > MAX_OFFERS {
            let spare = (self.offers.iter()).filter(|each| Some(each.next_hop) != self.next_hop);
            let worst = spare.max_by_key(|each| {
                let cost = each.candidate(&link_cost).map_or(u16::MAX, |way| way.cost);
                let is_outdated = !each.label.is_above(Some(distance.label.start_of_round()));
                (is_outdated, cost)
            });
            self.withdraw(worst.map_or(from, |each| each.next_hop));
        }
    }

    /// Takes note of a label that has just left the destination. If ours has long been above it, the
    /// destination has restarted, or ours came from a damaged message.
    pub fn start_over_if_above(&mut self, now: Time, label: Label, crossing_time: Duration) {
        if !label.is_above(self.label.map(Label::start_of_round))
            && self.raised + crossing_time <= now
        {
            self.label = None;
            self.offers.clear();
        }
    }

    pub fn withdraw(&mut self, neighbour: Neighbour) {
        self.offers.retain(|offer| offer.next_hop != neighbour);
    }

    /// Forgets the offers that are older than `lifetime`, and says whether nothing is left to keep.
    pub fn expire(&mut self, now: Time, lifetime: Duration) -> bool {
        self.offers.retain(|offer| offer.renewed + lifetime > now);
        self.offers.shrink_to_fit();
        self.offers.is_empty() && self.label.is_none()
    }

    pub fn withdraw_all(&mut self) {
        self.offers.clear();
    }

    /// Raises our label to `label`, unless it is higher, and returns it.
    pub fn raise(&mut self, now: Time, label: Label) -> Label {
        self.touched = now;
        if label.is_above(self.label) {
            (self.label, self.raised) = (Some(label), now);
            self.offers.retain(|each| each.label.is_above(Some(label)));
        }
        self.label.unwrap_or(label)
    }

    /// The cheapest of the offers that are younger than `lifetime`, and `wanted`. `doubt` adds to the hysteresis.
    pub fn best(
        &self,
        now: Time,
        link_cost: impl Fn(Neighbour) -> Option<u16>,
        lifetime: Duration,
        doubt: u16,
        wanted: impl Fn(&Candidate) -> bool,
    ) -> Option<Candidate> {
        let alive = (self.offers.iter()).filter(|offer| offer.renewed + lifetime > now);
        let candidates = alive.filter_map(|offer| offer.candidate(&link_cost));
        candidates.filter(wanted).min_by_key(|way| {
            let is_new = Some(way.next_hop) != self.next_hop;
            way.cost + u16::from(is_new) * (HYSTERESIS + doubt)
        })
    }

    /// Data keeps an offer alive, since its link tells of a break.
    pub fn note_use(&mut self, now: Time, next_hop: Neighbour) {
        self.touched = now;
        for offer in (self.offers.iter_mut()).filter(|each| each.next_hop == next_hop) {
            offer.renewed = now;
        }
    }
}
