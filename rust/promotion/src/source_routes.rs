//! The routes that routers have given this node (4.5), and those of them that failed (4.6).

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use manet_core::{Actions, Address, Neighbour, Route, Time};

use crate::wire::Link;

/// The kind of these routes, in tables and traces.
pub const KIND: &str = "source";

const MAX_ROUTES: usize = 1024;
const MAX_FAILURES: usize = 16;
/// How long a failure goes into queries, and counts against the router.
const FAILURE_MEMORY: Duration = Duration::from_secs(5);
/// The longest that an unused route is kept, however calm the network.
const LONGEST_LIFE: Duration = Duration::from_secs(300);

#[derive(Debug)]
struct SourceRoute {
    next_hop: Neighbour,
    /// From the next hop to the destination.
    path: Vec<Address>,
    expiry: Time,
}

#[derive(Debug)]
pub struct SourceRoutes {
    routes: BTreeMap<Address, SourceRoute>,
    lifetime: Duration,
    /// When a link was last known to come or go.
    calm_since: Time,
    /// When which link failed, and the destination whose route that ended.
    failures: VecDeque<(Time, Link, Option<Address>)>,
}

impl SourceRoutes {
    pub fn new(lifetime: Duration) -> Self {
        Self {
            routes: BTreeMap::new(),
            lifetime,
            calm_since: Time::ZERO,
            failures: VecDeque::new(),
        }
    }

    /// Stores a path, which is a way to each node on it too.
    pub fn insert(
        &mut self,
        now: Time,
        next_hop: Neighbour,
        path: Vec<Address>,
        out: &mut Actions,
    ) {
        let expiry = now
            + (now.since(self.calm_since) * 2)
                .min(LONGEST_LIFE)
                .max(self.lifetime);
        for (index, &destination) in path.iter().enumerate().rev() {
            let is_wanted = index + 1 == path.len() || self.path(now, destination).is_none();
            if is_wanted && self.routes.len() < MAX_ROUTES {
                let path = path[..=index].to_vec();
                self.routes.insert(
                    destination,
                    SourceRoute {
                        next_hop,
                        path,
                        expiry,
                    },
                );
                out.route_changed(destination, KIND, Some(next_hop));
            }
        }
    }

    /// Notes that a link has come or gone. From now on, only use keeps the present routes.
    pub fn unsettle(&mut self, now: Time) {
        self.calm_since = now;
        for route in self.routes.values_mut() {
            route.expiry = route.expiry.min(now + self.lifetime);
        }
    }

    /// From the next hop to the destination.
    pub fn path(&self, now: Time, destination: Address) -> Option<&[Address]> {
        let route = self.routes.get(&destination)?;
        (route.expiry > now).then_some(&route.path)
    }

    pub fn prolong(&mut self, now: Time, destination: Address) {
        if let Some(route) = self.routes.get_mut(&destination) {
            route.expiry = route.expiry.max(now + self.lifetime);
        }
    }

    /// Ends the routes over a link. `is_own` says whether it starts at this node.
    pub fn link_broke(&mut self, now: Time, link: Link, is_own: bool, out: &mut Actions) {
        let uses_link = |route: &SourceRoute| {
            (is_own && route.next_hop.address == link.1)
                || route.path.windows(2).any(|step| (step[0], step[1]) == link)
        };
        self.unsettle(now);
        let ended = self.remove_if(uses_link, out);
        let unused = ended.is_empty().then_some(None);
        for destination in ended.into_iter().map(Some).chain(unused) {
            if self.failures.len() == MAX_FAILURES {
                self.failures.pop_front();
            }
            self.failures.push_back((now, link, destination));
        }
    }

    fn recent_failures(&self, now: Time) -> impl Iterator<Item = &(Time, Link, Option<Address>)> {
        self.failures
            .iter()
            .filter(move |each| each.0 + FAILURE_MEMORY > now)
    }

    pub fn recent_breaks(&self, now: Time) -> Vec<Link> {
        let mut links: Vec<_> = self.recent_failures(now).map(|each| each.1).collect();
        links.dedup();
        links
    }

    /// Whether two answers for a destination have just failed, so that a flood is the better bet.
    pub fn distrusts(&self, now: Time, destination: Address) -> bool {
        let failures = self.recent_failures(now);
        failures.filter(|each| each.2 == Some(destination)).count() >= 2
    }

    pub fn expire(&mut self, now: Time, out: &mut Actions) {
        self.remove_if(|route| route.expiry <= now, out);
    }

    fn remove_if(
        &mut self,
        doomed: impl Fn(&SourceRoute) -> bool,
        out: &mut Actions,
    ) -> Vec<Address> {
        let routes = self.routes.iter();
        let ended: Vec<_> = routes
            .filter(|each| doomed(each.1))
            .map(|each| *each.0)
            .collect();
        for destination in &ended {
            self.routes.remove(destination);
            out.route_changed(*destination, KIND, None);
        }
        ended
    }

    pub fn routes(&self, now: Time) -> impl Iterator<Item = Route> {
        let valid = self
            .routes
            .iter()
            .filter(move |(_, route)| route.expiry > now);
        valid.map(|(&destination, route)| Route {
            destination,
            next_hop: route.next_hop,
            cost: route.path.len() as u32,
            kind: KIND,
        })
    }
}
