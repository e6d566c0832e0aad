//! A search's way through the network, and its answer's way back.
//!
//! The far ends of safe links pass a search on first. A node that hears enough of them stays silent.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Actions, Address, InterfaceId, Neighbour, Outgoing, Time, keys_where};

use crate::Augur;
use crate::Config;
use crate::cost::HOP;
use crate::wire::{Answer, Body, MAX_HOPS, Search};

const MAX_WAITING: usize = 256;
/// Among so many neighbours, two copies of a search are enough. Among fewer, it takes three.
const DENSE: usize = 10;

/// No search takes this long to cross the network.
pub fn crossing_time(config: &Config) -> Duration {
    Duration::from_secs(1) + config.broadcast_jitter * 4 * u32::from(MAX_HOPS)
}

/// A search that waits for this node's turn.
#[derive(Debug)]
pub struct Waiting {
    pub at: Time,
    search: Search,
    copies: BTreeMap<InterfaceId, u8>,
}

impl Augur {
    pub(crate) fn receive_search(
        &mut self,
        now: Time,
        from: Neighbour,
        search: Search,
        out: &mut Actions,
    ) {
        let origin = search.origin.destination;
        let Some(link_cost) = self.link_cost(now, from) else {
            return;
        };
        if self.interfaces.owns(origin) {
            return;
        }
        self.learn(now, from, search.origin, true, out);
        self.release(now, origin, out);

        let penalty = f64::from(link_cost) / f64::from(HOP) - 1.0;
        let mut turn = (penalty - 0.25).clamp(0.0, 3.0);
        if !self.interfaces.owns(search.target) {
            let length =
                (self.links.get(from)).and_then(|link| link.length(now, self.links.environment()));
            let nearness = 1.0 - length.unwrap_or(1.0).min(1.0);
            turn += 0.5 * self.rng.unit() + 0.7 * nearness;
        }
        let at = now + self.config.broadcast_jitter.mul_f64(turn);
        let key = (origin, search.id);
        if self.waiting.len() < MAX_WAITING && self.seen_searches.insert(now, key) {
            let copies = BTreeMap::new();
            self.waiting.insert(key, Waiting { at, search, copies });
        }
        if let Some(waiting) = self.waiting.get_mut(&key) {
            // The nodes beyond a risky link need a copy over a safe one.
            let copies = waiting.copies.entry(from.interface).or_default();
            *copies = copies.saturating_add((penalty < 1.0).into());
            if search.origin.cost <= waiting.search.origin.cost + HOP {
                waiting.at = waiting.at.min(at);
            }
        }
    }

    pub(crate) fn pass_on_searches(&mut self, now: Time, out: &mut Actions) {
        for key in keys_where(&self.waiting, |each| each.at <= now) {
            if let Some(waiting) = self.waiting.remove(&key) {
                self.take_turn(now, &waiting, out);
            }
        }
    }

    fn take_turn(&mut self, now: Time, waiting: &Waiting, out: &mut Actions) {
        let Waiting { search, copies, .. } = waiting;
        let origin = search.origin.destination;
        let is_target = self.interfaces.owns(search.target);
        let knows_a_way = (search.above)
            .is_some_and(|label| self.cost_for(now, search.target, origin, label).is_some());
        if is_target || knows_a_way {
            self.enter_round(now, origin, search.origin.label);
            let above = search.above.filter(|_| !is_target);
            return self.answer(now, origin, search.target, above, MAX_HOPS, out);
        }
        let heard = (self.links.iter()).filter(|link| link.last_heard() + self.lifetime() > now);
        let is_dense = heard.count() >= DENSE;
        let enough = if is_dense { 2 } else { 3 };
        let is_wanted =
            |id: &InterfaceId| search.is_unthinned || copies.get(id).is_none_or(|&n| n < enough);
        let all = self.interfaces.iter().map(|each| each.id);
        let wanted: Vec<_> = all.filter(is_wanted).collect();
        if search.hops_left == 1 || wanted.is_empty() {
            return;
        }
        self.enter_round(now, origin, search.origin.label);
        if let Some(origin) = self.distance_for(now, origin, None) {
            let hops_left = search.hops_left - 1;
            for interface in wanted {
                let body = Body::Search(Search {
                    origin,
                    hops_left,
                    ..*search
                });
                out.send(self.for_all(interface, body).without_jitter());
            }
        }
    }

    fn answer(
        &mut self,
        now: Time,
        origin: Address,
        target: Address,
        above: Option<crate::label::Label>,
        hops_left: u8,
        out: &mut Actions,
    ) {
        if let Some((to, _)) = self.best_hop(now, origin).filter(|_| hops_left > 0)
            && let Some(target) = self.distance_for(now, target, above)
        {
            let body = Body::Answer(Answer {
                hops_left,
                origin,
                target,
                above,
            });
            out.send(Outgoing::unicast(to, &self.message(to.interface, body)));
        }
    }

    /// Sends an answer one hop further: one that has come, or that its link gave up on.
    pub(crate) fn pass_on_answer(&mut self, now: Time, answer: Answer, out: &mut Actions) {
        let (target, hops_left) = (answer.target.destination, answer.hops_left - 1);
        self.answer(now, answer.origin, target, answer.above, hops_left, out);
    }

    pub(crate) fn receive_answer(
        &mut self,
        now: Time,
        from: Neighbour,
        answer: Answer,
        out: &mut Actions,
    ) {
        let target = answer.target.destination;
        self.links.blacklist.pardon(now, from);
        self.learn(now, from, answer.target, answer.above.is_none(), out);
        // Each lost acknowledgement doubles an answer, at every hop. And many may answer one ring.
        let round = answer.target.label.start_of_round().0;
        let key = (answer.origin, target, round, answer.above.map(|it| it.0));
        if !self.interfaces.owns(answer.origin) && self.seen_answers.insert(now, key) {
            self.enter_round(now, target, answer.target.label);
            self.pass_on_answer(now, answer, out);
        }
        self.release(now, target, out);
    }
}
