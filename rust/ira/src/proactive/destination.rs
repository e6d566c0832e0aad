//! What a node knows about one destination, and the rule that keeps data out of loops (3.2.3).

use manet_core::{Address, Neighbour, Time};
use serde::Serialize;

use crate::wire::{Advert, MAX_COST, Sequence};

/// The most next hops kept for one destination. The dearest makes room.
const MAX_OFFERS: usize = 32;
/// An offer that has moved on this often and is still behind the record will not catch up soon.
const HOPELESS_AFTER: u8 = 2;

/// Numbers further apart are from different lives of the destination, and have no order. Round the
/// whole circle, the numbers of three lives could each be ahead of the next, and allow a loop.
const MAX_LEAD: i16 = 4096;

/// A sequence number with a cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Distance {
    pub sequence: Sequence,
    pub cost: u16,
}

impl Distance {
    /// Step 4 of 3.2.3: a higher number, or the same number and no higher a cost.
    fn is_as_good_as(self, record: Self) -> bool {
        let lead = self.sequence.lead(record.sequence);
        (1..=MAX_LEAD).contains(&lead) || (lead == 0 && self.cost <= record.cost)
    }

    /// An earlier number, or the same, at a lower cost.
    fn undercuts(self, record: Self) -> bool {
        self.cost < record.cost && (-MAX_LEAD..=0).contains(&self.sequence.lead(record.sequence))
    }
}

/// The route over one next hop: the paper's table entry.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Offer {
    pub next_hop: Neighbour,
    #[serde(flatten)]
    pub distance: Distance,
    /// When its number last changed.
    #[serde(skip)]
    renewed: Time,
    /// How often in a row its number has moved on and stayed behind the record.
    #[serde(skip)]
    times_behind: u8,
}

/// How much a destination needs a place in the next beacon. The first is the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// It must be retracted in every beacon until its record can be dropped.
    Resetting,
    /// It is alive and has something new, as every reachable destination has in each round.
    News,
    /// It has something new, but has shown no life yet: it may be a forgery.
    Unproven,
    /// It would repeat itself.
    Repeat,
}

#[derive(Debug, Default, Serialize)]
pub struct Destination {
    offers: Vec<Offer>,
    /// The highest number broadcast, with the lowest cost broadcast for it (step 1).
    record: Option<Distance>,
    /// The next hop that was last reported, and the cost over it.
    #[serde(skip)]
    pub reported: Option<(Neighbour, u16)>,
    /// No offer's number has stood still since earlier than this.
    #[serde(skip)]
    stalest: Time,
    /// What our last beacon that listed it said; `None` for infinity.
    #[serde(skip)]
    advertised: Option<Distance>,
    /// The count of that beacon, from 1.
    #[serde(skip)]
    pub last_turn: u64,
    /// The retractions since a cost was last broadcast.
    #[serde(skip)]
    retractions: u16,
    /// Those of them that stood in the latest beacons, with no gap.
    #[serde(skip)]
    retractions_in_a_row: u16,
    /// Whether its number has ever moved on.
    #[serde(skip)]
    alive: bool,
    /// When an offer's number last changed.
    #[serde(skip)]
    pub renewed: Time,
}

impl Destination {
    fn is_feasible(&self, offer: &Offer) -> bool {
        self.record
            .is_none_or(|record| offer.distance.is_as_good_as(record))
    }

    /// The cheapest of the offers that are `wanted`, and the freshest among equals.
    fn cheapest(&self, wanted: impl Fn(&Offer) -> bool) -> Option<&Offer> {
        let offers = self.offers.iter().filter(|offer| wanted(offer));
        offers.reduce(|best, offer| {
            let (new, old) = (offer.distance, best.distance);
            let fresher = new.cost == old.cost && new.sequence.lead(old.sequence) > 0;
            if new.cost < old.cost || fresher {
                offer
            } else {
                best
            }
        })
    }

    /// The offer that data follows (step 4).
    pub fn for_data(&self) -> Option<&Offer> {
        self.cheapest(|offer| self.is_feasible(offer))
    }

    /// The offer that a request follows (3.3.1). Its path keeps it out of loops, so any will do
    /// when none is feasible.
    pub fn for_request(&self, visited: &[Address]) -> Option<&Offer> {
        let is_new = |offer: &Offer| !visited.contains(&offer.next_hop.address);
        self.cheapest(|offer| is_new(offer) && self.is_feasible(offer))
            .or_else(|| self.cheapest(is_new))
    }

    /// The cheapest offer of all, over none of the nodes `visited`.
    pub fn cheapest_avoiding(&self, visited: &[Address]) -> Option<&Offer> {
        self.cheapest(|offer| !visited.contains(&offer.next_hop.address))
    }

    /// The estimate to broadcast (step 2). An offer that is neither feasible nor cheaper than the
    /// record may be our own route coming back, and would count to infinity.
    fn for_beacon(&self) -> Option<Distance> {
        if self.is_stuck() {
            return None;
        }
        let undercuts = |offer: &Offer| self.record.is_some_and(|r| offer.distance.undercuts(r));
        self.cheapest(|offer| self.is_feasible(offer) || undercuts(offer))
            .map(|offer| offer.distance)
    }

    /// Whether the destination is alive, yet its numbers stay behind the record: it has restarted,
    /// or the record was forged.
    fn is_stuck(&self) -> bool {
        let mut offers = self.offers.iter();
        offers.any(|offer| offer.times_behind >= HOPELESS_AFTER) && self.for_data().is_none()
    }

    /// Stores what a neighbour offers (step 3).
    pub fn offer(&mut self, now: Time, next_hop: Neighbour, distance: Distance) {
        let mut offer = Offer {
            next_hop,
            distance,
            renewed: now,
            times_behind: 0,
        };
        if let Some(index) = self.offers.iter().position(|o| o.next_hop == next_hop) {
            let earlier = self.offers[index];
            let lead = distance.sequence.lead(earlier.distance.sequence);
            self.alive |= lead > 0;
            if lead == 0 {
                offer.renewed = earlier.renewed;
            }
            if lead >= 0 && !self.is_feasible(&offer) {
                offer.times_behind = earlier.times_behind.saturating_add((lead > 0).into());
            }
            self.offers[index] = offer;
        } else if self.offers.len() < MAX_OFFERS {
            self.offers.push(offer);
        } else if let Some(dearest) = self.offers.iter_mut().max_by_key(|o| o.distance.cost)
            && dearest.distance.cost > distance.cost
        {
            *dearest = offer;
        }
        self.renewed = self.renewed.max(offer.renewed);
    }

    /// Changes the part of a neighbour's offer that is the link to it.
    pub fn reprice(&mut self, next_hop: Neighbour, before: u16, after: u16) {
        for offer in self
            .offers
            .iter_mut()
            .filter(|offer| offer.next_hop == next_hop)
        {
            offer.distance.cost =
                (offer.distance.cost.saturating_sub(before) + after).min(MAX_COST);
        }
    }

    /// Forgets a neighbour's offer, and says whether there was one.
    pub fn withdraw(&mut self, next_hop: Neighbour) -> bool {
        let before = self.offers.len();
        self.offers.retain(|offer| offer.next_hop != next_hop);
        self.offers.len() < before
    }

    /// Forgets the offers whose number has stood still for as long as `is_stale` says. False if
    /// there was no need to look.
    pub fn withdraw_stale(&mut self, is_stale: impl Fn(Time) -> bool) -> bool {
        let may_be_stale = is_stale(self.stalest);
        if may_be_stale {
            self.offers.retain(|offer| !is_stale(offer.renewed));
            let times = self.offers.iter().map(|offer| offer.renewed);
            self.stalest = times.min().unwrap_or(self.renewed);
        }
        may_be_stale
    }

    /// `enough` is the number of beacons in a row that no neighbour can miss and stay one.
    pub fn urgency(&self, enough: u16) -> Urgency {
        let has_news = match self.for_beacon() {
            None if self.is_stuck() => return Urgency::Resetting,
            None => self.record.is_some() && self.retractions < enough,
            estimate => estimate != self.advertised,
        };
        match (has_news, self.alive) {
            (true, true) => Urgency::News,
            (true, false) => Urgency::Unproven,
            (false, _) => Urgency::Repeat,
        }
    }

    /// Whether the next advert would give another cost than the last.
    pub fn cost_has_changed(&self) -> bool {
        let cost = |estimate: Option<Distance>| estimate.map(|distance| distance.cost);
        cost(self.for_beacon()) != cost(self.advertised) || self.is_stuck()
    }

    /// Drops a record that is stuck, once no neighbour can still have a route over us.
    pub fn reset_if_stuck(&mut self, enough: u16) {
        if self.retractions_in_a_row >= enough && self.is_stuck() {
            self.record = None;
            for offer in &mut self.offers {
                offer.times_behind = 0;
            }
        }
    }

    /// Its entry in beacon number `turn`, which the record takes in (step 2).
    pub fn advertise(&mut self, destination: Address, turn: u64) -> Advert {
        self.advertised = self.for_beacon();
        match self.advertised {
            Some(distance) => {
                if self.record.is_none_or(|r| distance.is_as_good_as(r)) {
                    self.record = Some(distance);
                }
                self.retractions = 0;
                self.retractions_in_a_row = 0;
            }
            None => {
                self.retractions = self.retractions.saturating_add(1);
                if self.last_turn + 1 != turn {
                    self.retractions_in_a_row = 0;
                }
                self.retractions_in_a_row = self.retractions_in_a_row.saturating_add(1);
            }
        }
        self.last_turn = turn;
        let mut next_hops = self.offers.iter().map(|offer| offer.next_hop.address);
        Advert {
            destination,
            sequence: (self.advertised.or(self.record)).map_or(Sequence(0), |d| d.sequence),
            cost: self.advertised.map(|distance| distance.cost),
            heard: next_hops.any(|address| address == destination),
        }
    }
}
