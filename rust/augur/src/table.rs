//! The routes: those in use, and those that messages have left in passing.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Actions, Address, Neighbour, Route, Time};

use crate::Augur;
use crate::cost::{HOP, doubt, link_cost};
use crate::destination::{Candidate, Destination};
use crate::flooding::crossing_time;
use crate::label::Label;
use crate::wire::Distance;

const KIND: &str = "on-demand";
/// The most destinations that are kept beside those in use.
const MAX_IDLE: usize = 256;
/// An unused route lasts until links may have grown by this share of the range.
const DRIFT_PER_LIFETIME: f64 = 0.12;
/// An unused route lasts this long among still nodes.
pub const LONGEST_LIFETIME: Duration = Duration::from_secs(120);

pub type Table = BTreeMap<Address, Destination>;

impl Augur {
    pub(crate) fn lifetime(&self) -> Duration {
        let seconds = DRIFT_PER_LIFETIME / self.links.environment().speed();
        let least = (3 * self.config.advert_interval).min(LONGEST_LIFETIME);
        Duration::from_secs_f64(seconds).clamp(least, LONGEST_LIFETIME)
    }

    pub(crate) fn best_if(
        &self,
        now: Time,
        destination: Address,
        wanted: impl Fn(&Candidate) -> bool,
    ) -> Option<Candidate> {
        let link_cost = |to| self.link_cost(now, to);
        (self.table.get(&destination)?).best(
            now,
            link_cost,
            self.lifetime(),
            doubt(&self.links),
            wanted,
        )
    }

    /// The next hop for data, and the route's cost. A neighbour is reached without an offer too.
    pub(crate) fn best_hop(&self, now: Time, destination: Address) -> Option<(Neighbour, u16)> {
        let offered = self.best_if(now, destination, |_| true);
        let direct = (self.links.to(destination))
            .filter(|link| link.last_heard() + self.lifetime() > now)
            .filter_map(|link| Some((link.neighbour(), self.link_cost(now, link.neighbour())?)))
            .filter(|&(_, cost)| cost < 2 * HOP);
        let offered = offered.map(|way| (way.next_hop, way.cost));
        (offered.into_iter().chain(direct)).min_by_key(|&(_, cost)| cost)
    }

    /// What this node may say of its route, to a node whose label is `asker`.
    pub(crate) fn distance_for(
        &mut self,
        now: Time,
        destination: Address,
        asker: Option<Label>,
    ) -> Option<Distance> {
        let (label, cost) = if self.interfaces.owns(destination) {
            (self.label.renew(), 0)
        } else {
            let way = self.best_if(now, destination, |way| way.suits(asker))?;
            let known = self.table.get_mut(&destination)?;
            (known.raise(now, way.label.next(asker)), way.cost)
        };
        Some(Distance {
            destination,
            label,
            cost,
        })
    }

    /// Takes in a neighbour's route. One that `is_fresh` has just left its destination.
    pub(crate) fn learn(
        &mut self,
        now: Time,
        from: Neighbour,
        distance: Distance,
        is_fresh: bool,
        out: &mut Actions,
    ) {
        let destination = distance.destination;
        if self.interfaces.owns(destination) {
            return;
        }
        if self.table.len() >= MAX_IDLE + self.uses.len() && !self.table.contains_key(&destination)
        {
            let idle = (self.table.iter()).filter(|(each, _)| !self.uses.contains_key(each));
            let oldest = idle.min_by_key(|(_, known)| {
                let is_relied_on = known.label.is_some() && known.touched + self.lifetime() > now;
                (is_relied_on, known.touched)
            });
            self.forget(oldest.map_or(destination, |(&each, _)| each), out);
        }
        let known = self.table.entry(destination).or_default();
        if is_fresh {
            known.start_over_if_above(now, distance.label, crossing_time(&self.config));
        }
        known.learn(now, from, distance, |to| {
            link_cost(&self.links, &self.config, now, to)
        });
        self.report_route(now, destination, out);
    }

    /// Gives up the offers of earlier rounds than `label`'s, which may lead back to who asks.
    pub(crate) fn enter_round(&mut self, now: Time, destination: Address, label: Label) {
        if let Some(known) = self.table.get_mut(&destination) {
            known.raise(now, label.start_of_round());
        }
    }

    pub(crate) fn withdraw(
        &mut self,
        now: Time,
        destination: Address,
        neighbour: Neighbour,
        out: &mut Actions,
    ) {
        if let Some(known) = self.table.get_mut(&destination) {
            known.withdraw(neighbour);
            self.report_route(now, destination, out);
        }
    }

    fn forget(&mut self, destination: Address, out: &mut Actions) {
        if (self.table.remove(&destination)).is_some_and(|known| known.next_hop.is_some()) {
            out.route_changed(destination, KIND, None);
        }
    }

    pub(crate) fn report_route(&mut self, now: Time, destination: Address, out: &mut Actions) {
        let next_hop = self.best_hop(now, destination).map(|(next, _)| next);
        self.report_next_hop(destination, next_hop, out);
    }

    pub(crate) fn report_next_hop(
        &mut self,
        destination: Address,
        next_hop: Option<Neighbour>,
        out: &mut Actions,
    ) {
        if let Some(known) = self.table.get_mut(&destination)
            && std::mem::replace(&mut known.next_hop, next_hop) != next_hop
        {
            out.route_changed(destination, KIND, next_hop);
        }
    }

    /// Reports the routes that have ended, and forgets what no neighbour can still rely on.
    pub(crate) fn sweep(&mut self, now: Time, out: &mut Actions) {
        let lifetime = self.lifetime();
        let all = self.table.iter_mut().map(|(&destination, known)| {
            let is_over =
                known.expire(now, lifetime) || known.touched + 2 * LONGEST_LIFETIME <= now;
            (destination, is_over)
        });
        for (destination, is_over) in all.collect::<Vec<_>>() {
            match is_over {
                true => self.forget(destination, out),
                false => self.report_route(now, destination, out),
            }
        }
        let is_next_hop = |each| (self.table.values()).any(|known| known.next_hop == Some(each));
        let kept = LONGEST_LIFETIME.min(4 * lifetime);
        (self.links).retain(|link| link.last_heard() + kept > now || is_next_hop(link.neighbour()));
    }

    pub(crate) fn routing_table(&self, now: Time) -> Vec<Route> {
        let route = |&destination: &Address| {
            let (next_hop, cost) = self.best_hop(now, destination)?;
            Some(Route {
                destination,
                next_hop,
                cost: cost.into(),
                kind: KIND,
            })
        };
        self.table.keys().filter_map(route).collect()
    }
}

impl Candidate {
    /// Whether a label fits between this way's and the asker's.
    pub fn suits(&self, asker: Option<Label>) -> bool {
        self.label.next(asker).is_above(asker)
    }
}
