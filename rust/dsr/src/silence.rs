//! Relays that take packets and are never heard again.
//!
//! A MAC acknowledges frames even while its IP interface is down, so its feedback alone would keep
//! a flow on a dead relay for ever. A live relay is overheard as it sends the packets on (8.3.2).

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Neighbour, Time};

const MAX_RELAYS: usize = 256;
/// A relay is checked when it has been sent this many packets, over this long, and stayed unheard.
const MAX_UNHEARD_PACKETS: u8 = 3;
const LONGEST_SILENCE: Duration = Duration::from_secs(5);

#[derive(Debug)]
struct Silence {
    since: Time,
    packets: u8,
}

#[derive(Debug, Default)]
pub(crate) struct SilentRelays(BTreeMap<Neighbour, Silence>);

impl SilentRelays {
    /// Notes a packet for `relay`. True if it must now prove that it is alive.
    pub fn sending(&mut self, now: Time, relay: Neighbour) -> bool {
        if self.0.len() >= MAX_RELAYS && !self.0.contains_key(&relay) {
            self.0.pop_first();
        }
        let silence = self.0.entry(relay).or_insert(Silence {
            since: now,
            packets: 0,
        });
        silence.packets = silence.packets.saturating_add(1);
        silence.packets >= MAX_UNHEARD_PACKETS && silence.since + LONGEST_SILENCE <= now
    }

    /// Ends a silence, because the neighbour was heard or given up. True if there was one.
    pub fn end(&mut self, neighbour: Neighbour) -> bool {
        self.0.remove(&neighbour).is_some()
    }
}
