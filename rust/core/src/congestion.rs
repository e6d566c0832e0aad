//! Tuned: whether this node's queues are long, as the ages of its lost packets show.

use std::collections::VecDeque;
use std::time::Duration;

use crate::{Address, Header, Origin, Packet, Time};

const MAX_YOUNG_PACKETS: usize = 1024;
/// A packet that fails later than this after it was handed over has stood in a long queue.
const LONG_QUEUE: Duration = Duration::from_millis(200);
/// A packet is sent again for at most this long after its first loss.
const LONGEST_TRIAL: Duration = Duration::from_secs(2);
const MAX_ON_TRIAL: usize = 64;
/// How long a sign of congestion counts.
const MEMORY: Duration = Duration::from_secs(1);
/// The air is calm after this long without one, with at most so many packets in `LONG_QUEUE`.
const UNREST: Duration = Duration::from_secs(10);
const MOST_CALM_PACKETS: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct Congestion {
    /// The packets handed over within `LONG_QUEUE`.
    young: VecDeque<(Time, Header)>,
    /// The packets that were lost last, each with its first loss.
    lost: VecDeque<(Time, Header)>,
    /// The latest sign of congestion.
    latest: Option<Time>,
}

impl Congestion {
    pub fn note(&mut self, now: Time) {
        self.latest = Some(now);
    }

    pub fn is_recent(&self, now: Time) -> bool {
        self.latest.is_some_and(|at| at + MEMORY > now)
    }

    /// Whether the node sends little, so that its frames seldom collide.
    pub fn is_calm(&self, now: Time) -> bool {
        let mut young = self.young.iter().filter(|(at, _)| *at + LONG_QUEUE > now);
        self.latest.is_none_or(|at| at + UNREST <= now) && young.nth(MOST_CALM_PACKETS).is_none()
    }

    /// A packet that has come back keeps its age.
    pub fn hand_over(&mut self, now: Time, packet: &Packet) {
        while (self.young.front())
            .is_some_and(|&(at, _)| at + LONG_QUEUE <= now || self.young.len() >= MAX_YOUNG_PACKETS)
        {
            self.young.pop_front();
        }
        if packet.origin != Origin::Returned {
            self.young.push_back((now, packet.header));
        }
    }

    pub fn has_waited_long(&self, now: Time, packet: &Packet) -> bool {
        !(self.young.iter())
            .any(|(at, header)| *at + LONG_QUEUE > now && name(header) == name(&packet.header))
    }

    /// Notes a loss, and says whether that packet has been failing for too long. Other frames may
    /// get through meanwhile, so its link never breaks.
    pub fn is_hopeless(&mut self, now: Time, packet: &Packet) -> bool {
        (self.lost).retain(|(at, _)| *at + 2 * LONGEST_TRIAL > now);
        let first = (self.lost.iter()).find(|(_, header)| name(header) == name(&packet.header));
        if let Some(&(at, _)) = first {
            return at + LONGEST_TRIAL <= now;
        }
        if self.lost.len() >= MAX_ON_TRIAL {
            self.lost.pop_front();
        }
        self.lost.push_back((now, packet.header));
        false
    }
}

fn name(header: &Header) -> (Address, Address, u16) {
    (header.source, header.destination, header.identification)
}
