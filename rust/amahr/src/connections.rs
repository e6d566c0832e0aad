//! The connection table (3): the destinations that data goes to through this node.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Address, Time};
use serde::Serialize;

const MAX_CONNECTIONS: usize = 4096;
/// How long data keeps to a bridge. The proactive tables have settled by then.
const BRIDGE_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, Default, Serialize)]
struct Connection {
    last_packet: Option<Time>,
    /// When data last went by a proactive entry, or by one converted from it.
    last_crossing: Option<Time>,
    /// When a reactive entry was last made to stand in for a proactive one.
    bridged: Option<Time>,
    /// When the reactive routes of others last outlived ours, because of a proactive entry.
    last_gap: Option<Time>,
}

#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct Connections {
    entries: BTreeMap<Address, Connection>,
    /// A connection is active for this long after a packet.
    #[serde(skip)]
    timeout: Duration,
    /// No other node's reactive route outlives its last packet by this long.
    #[serde(skip)]
    memory: Duration,
}

fn within(span: Duration, then: Option<Time>, now: Time) -> bool {
    then.is_some_and(|then| now < then + span)
}

impl Connections {
    pub fn new(config: &manet_aodv::Config) -> Self {
        Self {
            entries: BTreeMap::new(),
            timeout: config.active_route_timeout,
            memory: config.delete_period(),
        }
    }

    pub fn reconfigure(&mut self, config: &manet_aodv::Config) {
        (self.timeout, self.memory) = (config.active_route_timeout, config.delete_period());
    }

    fn entry(&mut self, destination: Address) -> Option<&mut Connection> {
        (self.entries.len() < MAX_CONNECTIONS || self.entries.contains_key(&destination))
            .then(|| self.entries.entry(destination).or_default())
    }

    /// Notes a packet, which is `crossing` if its route is not one that AODV vouches for.
    pub fn note(&mut self, now: Time, destination: Address, crossing: bool) {
        if let Some(connection) = self.entry(destination) {
            connection.last_packet = Some(now);
            if crossing {
                connection.last_crossing = Some(now);
            }
        }
    }

    pub fn note_bridge(&mut self, now: Time, destination: Address) {
        if let Some(connection) = self.entry(destination) {
            connection.bridged = Some(now);
        }
    }

    pub fn note_gap(&mut self, now: Time, destination: Address) {
        if let Some(connection) = self.entry(destination) {
            connection.last_gap = Some(now);
        }
    }

    /// Whether an active connection uses the proactive entry for `destination`.
    pub fn uses_entry(&self, now: Time, destination: Address) -> bool {
        (self.entries.get(&destination))
            .is_some_and(|each| within(self.timeout, each.last_crossing, now))
    }

    /// Whether the reactive entry has just been made to stand in for a proactive one.
    pub fn is_bridged(&self, now: Time, destination: Address) -> bool {
        (self.entries.get(&destination)).is_some_and(|each| within(BRIDGE_TIME, each.bridged, now))
    }

    /// Whether reactive routes of others may lead here and find none of ours that AODV vouches for.
    pub fn has_crossed(&self, now: Time, destination: Address) -> bool {
        (self.entries.get(&destination))
            .is_some_and(|each| within(self.memory, each.last_crossing.max(each.last_gap), now))
    }

    pub fn is_active(&self, now: Time, destination: Address) -> bool {
        (self.entries.get(&destination))
            .is_some_and(|each| within(self.timeout, each.last_packet, now))
    }

    pub fn active(&self, now: Time) -> usize {
        let is_active = |each: &&Connection| within(self.timeout, each.last_packet, now);
        self.entries.values().filter(is_active).count()
    }

    pub fn tidy(&mut self, now: Time) {
        (self.entries).retain(|_, each| {
            within(self.memory, each.last_packet.max(each.last_gap), now)
                || within(BRIDGE_TIME, each.bridged, now)
        });
    }
}
