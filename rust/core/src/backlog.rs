//! Tuned: keeping a link's queue short when it never empties. Such a queue adds delay and no
//! throughput, and ns-3's queue discs act only once the 500 places of Wi-Fi's own queue are full.

use std::collections::VecDeque;
use std::time::Duration;

use crate::{Header, Time};

/// More than any link's queue holds.
const MAX_REMEMBERED: usize = 4096;
/// A queue may be long for this time, so that bursts pass whole.
const GRACE: Duration = Duration::from_millis(500);
/// Grace is given again when the queue has been short for this time.
const CALM: Duration = Duration::from_millis(500);
/// Under fading, a queue with no more bytes than this waits for a bad link, and not for its load.
const ONE_PACKET: usize = 1500;
/// One loss slows TCP down. A row of them would stall it until its timer runs out.
const TCP_DROP_GAP: Duration = Duration::from_millis(500);

/// What is known of one interface's queue.
#[derive(Debug, Default)]
pub(crate) struct Backlog {
    /// How many frames the link layer last said it holds.
    pub queued: usize,
    /// When the latest frames were handed over, and their bytes.
    handed_over: VecDeque<(Time, usize)>,
    /// When the queue was first and last seen to be long.
    long: Option<(Time, Time)>,
    next_tcp_drop: Time,
}

impl Backlog {
    pub fn hand_over(&mut self, now: Time, bytes: usize) {
        if self.handed_over.len() >= MAX_REMEMBERED {
            self.handed_over.pop_front();
        }
        self.handed_over.push_back((now, bytes));
    }

    /// Whether the queue holds more than one full packet.
    pub fn is_loaded(&self) -> bool {
        let mut sum = 0;
        let mut queued = self.handed_over.iter().rev().take(self.queued);
        queued.any(|(_, bytes)| {
            sum += bytes;
            sum > ONE_PACKET
        })
    }

    /// Whether a standing queue drops this packet.
    pub fn drops(&mut self, now: Time, header: &Header) -> bool {
        let drops = header.precedence() == 0 && (!header.is_tcp() || self.next_tcp_drop <= now);
        if drops && header.is_tcp() {
            self.next_tcp_drop = now + TCP_DROP_GAP;
        }
        drops
    }

    /// Whether the oldest frame has waited longer than `limit`, and that is no passing burst: a
    /// standing queue.
    pub fn is_standing(&mut self, now: Time, limit: Duration, fades: bool) -> bool {
        let oldest = self.handed_over.len().saturating_sub(self.queued);
        self.handed_over.drain(..oldest);
        let is_young = (self.handed_over.front()).is_none_or(|&(at, _)| at + limit > now);
        if is_young || (fades && !self.is_loaded()) {
            return false;
        }
        let since = match self.long {
            Some((first, last)) if last + CALM > now => first,
            _ => now,
        };
        self.long = Some((since, now));
        since + GRACE <= now
    }
}
