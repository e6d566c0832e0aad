//! The three kinds of node, and what each tells its neighbours (4.3, 4.4).

use manet_core::{Actions, Event, Neighbour, Outgoing, Time};
use serde::Serialize;

use crate::career::Cache;
use crate::wire::{MAX_PATH, Message, Standing, Word};
use crate::{Promotion, ROLE_TRACE};

/// What a node is now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Role {
    /// It knows no router, and runs AODV.
    Plain,
    /// It knows a router, and asks it. The paper calls it a neighbour, however far away it is.
    Member,
    /// It answers queries from its topology table.
    Router,
}

impl Promotion {
    /// What the node is now.
    pub fn role(&self) -> Role {
        self.role
    }

    pub(crate) fn own_word(&self) -> Option<Word> {
        if !self.career.is_router() {
            return self.uplink.way().map(|(word, _)| word);
        }
        Some(Word {
            router: self.aodv.interfaces().main_address()?,
            stamp: self.stamp,
            hops: 0,
            // The farthest members' neighbours are the rim of the zone.
            reach: self
                .config
                .zone_radius
                .checked_sub(1)
                .unwrap_or(MAX_PATH as u8 / 2),
        })
    }

    /// Takes in what a neighbour says of itself, in a reply or in anything else.
    pub(crate) fn hear_standing(
        &mut self,
        now: Time,
        sender: Neighbour,
        standing: Standing,
        is_reply: bool,
    ) {
        let expiry = now + self.config.aodv.hello_lifetime();
        if let Some(known) = self.standings.heard(sender, expiry, || standing) {
            *known = standing;
        }
        let word = match standing {
            Standing::Served(word) => Some(word),
            _ => None,
        };
        let from_router = word.filter(|word| word.hops == 0);
        if self.career.is_router() {
            // Two neighbours promoted themselves at once. The lower address stays.
            let own = self.aodv.interfaces().main_address();
            if from_router.is_none_or(|word| Some(word.router) >= own) {
                return;
            }
            self.career.step_down(now, &self.config);
        }
        if word.is_none_or(|word| !self.aodv.interfaces().owns(word.router)) {
            self.uplink
                .hear(now, sender, standing, is_reply || from_router.is_some());
        }
    }

    /// The work of each HELLO interval.
    pub(crate) fn tend_role(&mut self, now: Time) {
        self.stamp = self.stamp.wrapping_add(1);
        self.standings.expire(now);
        self.uplink.expire(now);
        if let Some((_, via)) = self.uplink.way()
            && !self.standings.contains(via)
        {
            self.uplink.lose(via);
        }
        let routes = || self.aodv.table().iter_valid(now);
        let cache = Cache {
            routes: routes().count(),
            goes_beyond_neighbours: routes().any(|(_, route)| route.hops > 1),
        };
        let router_near = self.is_router_near();
        self.career
            .consider(now, cache, router_near, &self.config, &mut self.rng);
    }

    /// A router's own neighbours ask it (4.3), and so do not promote themselves. Tuned also counts
    /// a neighbour that knows a router, since that will ask it for us.
    fn is_router_near(&self) -> bool {
        let holds_back = self.config.tuned(self.config.hold_back);
        self.standings.iter().any(|(_, standing)| match standing {
            Standing::Served(word) => word.hops == 0 || (holds_back && word.hops < word.reach),
            _ => false,
        })
    }

    /// Brings the role, and what AODV's messages say of it, up to date.
    pub(crate) fn settle_role(&mut self, now: Time, out: &mut Actions) {
        let word = self.own_word();
        let standing = match word {
            Some(word) => Standing::Served(word),
            None if self.config.can_promote => Standing::Capable,
            None => Standing::Silent,
        };
        let before = std::mem::replace(&mut self.standing, standing);
        if before == standing {
            return;
        }
        self.aodv.set_extensions(standing.to_extensions());
        let role = match word {
            Some(word) if word.hops == 0 => Role::Router,
            Some(_) => Role::Member,
            None => Role::Plain,
        };
        if role != self.role {
            out.report(Event::Change {
                trace: ROLE_TRACE,
                before: format!("{:?}", std::mem::replace(&mut self.role, role)),
                after: format!("{role:?}"),
            });
            if let Some(word) = word.filter(|_| role == Role::Router) {
                self.uplink.clear();
                for interface in self.aodv.interfaces().iter() {
                    out.send(Outgoing::broadcast(
                        interface.id,
                        &Message::Notification(word),
                    ));
                }
            }
        }
        match word {
            // The last report may have been lost with the way, or the router may start afresh.
            None => self.reported.router = None,
            Some(word) if Some(word.router) != self.reported.router => self.report_if_due(now, out),
            Some(_) => {}
        }
    }
}
