//! Mobility (3), and HELLO intervals that follow it (4.1).
//!
//! Only new neighbours count. A lost one would too under congestion, which breaks links that work.

use std::time::Duration;

use manet_core::{Neighbour, NeighbourTable, Time};

use super::rate::Rate;
use crate::Amahr;
use crate::hellos::MAX_NEIGHBOURS;
use crate::wire::MAX_HELLO_INTERVAL;

/// The time constant of the running mean, in seconds.
const SMOOTHING: f64 = 5.0;
/// A neighbour that is heard again within this time after its hold time has not been away.
const MEMORY: Duration = Duration::from_secs(20);
/// Intervals grow at most this often, and so at most double before neighbours have heard of it.
const CALM: Duration = Duration::from_secs(5);
/// A smaller change of the intervals is noise.
const LEAST_CHANGE: f64 = 1.5;
const LEAST_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub struct Mobility {
    known: NeighbourTable<()>,
    arrivals: Rate,
    /// Until then a node meets those that were there before it started.
    counts_from: Time,
    rate: f64,
    /// What the HELLO intervals are multiplied by, and since when.
    stretch: f64,
    stretched: Time,
}

impl Mobility {
    pub fn new() -> Self {
        Self {
            known: NeighbourTable::new(4 * MAX_NEIGHBOURS),
            arrivals: Rate::default(),
            counts_from: Time::ZERO,
            rate: 0.0,
            stretch: 1.0,
            stretched: Time::ZERO,
        }
    }

    pub fn start(&mut self, counts_from: Time) {
        (self.counts_from, self.stretched) = (counts_from, counts_from);
    }

    /// The share of the neighbours that are new in a second.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    pub fn is_slowed(&self) -> bool {
        self.stretch > 1.0
    }

    pub fn note(&mut self, now: Time, neighbour: Neighbour, hold_time: Duration) {
        let is_new = !self.known.contains(neighbour);
        let has_room = (self.known.heard(neighbour, now + hold_time + MEMORY, || ())).is_some();
        if is_new && has_room && now >= self.counts_from {
            self.arrivals.add(1);
        }
    }

    /// Ends a period of `elapsed` seconds.
    pub fn measure(&mut self, now: Time, elapsed: f64, neighbours: usize) {
        self.known.expire(now);
        self.arrivals.measure(elapsed, SMOOTHING);
        self.rate = self.arrivals.per_second() / neighbours.max(1) as f64;
    }
}

impl Amahr {
    /// The time between HELLOs now.
    pub(crate) fn hello_interval(&self) -> Duration {
        let usual = self.config.hello_interval(self.mode());
        (usual.mul_f64(self.mobility.stretch)).clamp(LEAST_INTERVAL, MAX_HELLO_INTERVAL)
    }

    /// Keeps the share of links that change between two HELLOs about the same (4.1).
    pub(crate) fn follow_mobility(&mut self, now: Time) {
        let (most, stretch) = (
            f64::from(self.config.interval_factor),
            self.mobility.stretch,
        );
        if most == 1.0 && stretch == 1.0 {
            return;
        }
        let wanted = (self.config.usual_mobility / self.context().mobility).clamp(1.0 / most, most);
        let is_at_limit = wanted == most || wanted == 1.0 / most;
        let matters = is_at_limit || (wanted / stretch).max(stretch / wanted) >= LEAST_CHANGE;
        let may_grow = now >= self.mobility.stretched + CALM;
        if matters && (wanted < stretch || (wanted > stretch && may_grow)) {
            self.mobility.stretch = wanted.min(2.0 * stretch);
            self.mobility.stretched = now;
            self.change_hello_interval(now);
        }
    }
}
