//! Periodic work.

use std::time::Duration;

use crate::{Rng, Time};

/// Ticks once in each period, at a random point of the period's first quarter. The mean rate is
/// exact, and two nodes that tick together once do not go on colliding.
#[derive(Debug)]
pub struct Ticker {
    period: Duration,
    period_start: Time,
    next: Time,
}

impl Ticker {
    /// A ticker whose first tick falls anywhere within one period from `now`.
    pub fn new(now: Time, period: Duration, rng: &mut Rng) -> Self {
        let first = now + rng.jitter(period);
        Self {
            period,
            period_start: first,
            next: first,
        }
    }

    /// Whether a tick is due, which it then takes. Ticks that were slept through are skipped.
    pub fn tick(&mut self, now: Time, rng: &mut Rng) -> bool {
        if now < self.next {
            return false;
        }
        self.period_start += self.period;
        if self.period_start <= now {
            self.period_start = now + self.period;
        }
        self.next = self.period_start + rng.jitter(self.period / 4);
        true
    }

    /// When the next tick is due.
    pub fn deadline(&self) -> Time {
        self.next
    }
}
