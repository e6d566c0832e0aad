//! Noticing a data packet that goes round in a circle.

use std::collections::VecDeque;

use crate::{Header, Neighbour, Packet};

/// A packet that circles is back before this many others have passed.
const CAPACITY: usize = 64;

/// Remembers the packets that a node forwarded last.
#[derive(Debug, Default)]
pub struct LoopGuard {
    recent: VecDeque<(Header, Neighbour)>,
}

impl LoopGuard {
    /// Notes that `packet` is to go to `next_hop`, and says whether it has gone there before and
    /// come back. A packet that returns and leaves another way is following a mended route.
    pub fn circles(&mut self, packet: &Packet, next_hop: Neighbour) -> bool {
        let header = packet.header;
        let circles = self.recent.iter().any(|&(earlier, went_to)| {
            earlier.identification == header.identification
                && went_to == next_hop
                && earlier.ttl.saturating_sub(header.ttl) >= 2
                && header
                    == Header {
                        ttl: header.ttl,
                        tos: header.tos,
                        ..earlier
                    }
        });
        if self.recent.len() == CAPACITY {
            self.recent.pop_front();
        }
        self.recent.push_back((header, next_hop));
        circles
    }
}
