//! Where a link's signal is heading.

use std::time::Duration;

use crate::Time;

/// Samples closer together than this say nothing of a trend.
const LEAST_GAP: Duration = Duration::from_millis(400);
/// The gains of the alpha-beta filter, and of the mean deviation.
const LEVEL_GAIN: f64 = 0.5;
const SLOPE_GAIN: f64 = 0.25;
const DEVIATION_GAIN: f64 = 0.25;
/// What a link is taken to deviate by until it has shown that it is steady, in dB.
const FIRST_DEVIATION: f64 = 1.0;
/// Fades reach about this many mean deviations below the level.
const FADE_DEPTH: f64 = 2.0;

/// A link's received power: its level in dBm, its slope in dB/s, and how far samples stray.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    sampled: Time,
    level: f64,
    slope: f64,
    deviation: f64,
}

impl Forecast {
    /// A forecast from the first frame heard.
    pub fn new(now: Time, power_dbm: f64) -> Self {
        Self {
            sampled: now,
            level: power_dbm,
            slope: 0.0,
            deviation: FIRST_DEVIATION,
        }
    }

    /// Takes in a frame.
    pub fn sample(&mut self, now: Time, power_dbm: f64) {
        let gap = now.since(self.sampled);
        if gap >= LEAST_GAP {
            let expected = self.level + self.slope * gap.as_secs_f64();
            let surprise = power_dbm - expected;
            self.sampled = now;
            self.level = expected + LEVEL_GAIN * surprise;
            self.slope += SLOPE_GAIN * surprise / gap.as_secs_f64().max(1.0);
            self.deviation += DEVIATION_GAIN * (surprise.abs() - self.deviation);
        }
    }

    /// The least power to expect up to the time `until`.
    pub fn worst_dbm(&self, until: Time) -> f64 {
        let decline = self.slope.min(0.0) * until.since(self.sampled).as_secs_f64();
        self.level + decline - FADE_DEPTH * self.deviation
    }
}
