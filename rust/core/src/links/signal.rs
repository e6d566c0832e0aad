//! A link's signal: when it is weak, and what that costs.

use std::time::Duration;

use super::fading::{Channel, Powers};
use super::{Forecast, Link, LinkMetric};
use crate::{Signal, Time};

/// How far ahead a link's margin is forecast.
const HORIZON: Duration = Duration::from_secs(2);

/// A graded hop costs this, and up to `MOST_SURCHARGE` more, so hops still come first.
const GRADED_HOP_COST: u32 = 8;
const MOST_SURCHARGE: f64 = 2.0;
/// A signal this far above the least that is received, in dB, has no surcharge.
const AMPLE_MARGIN: f64 = 6.0;

/// When a link is weak.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeakLinkRule {
    /// A link is weak below this signal-to-noise ratio, in dB, unless `predicts` is set.
    pub snr_db: f64,
    /// Whether a link is weak when its power may soon fall below `floor_dbm`.
    pub predicts: bool,
    /// The least power that the radio receives.
    pub floor_dbm: f64,
}

impl WeakLinkRule {
    /// No link is weak.
    pub const NEVER: Self = Self {
        snr_db: f64::NEG_INFINITY,
        predicts: false,
        floor_dbm: f64::NEG_INFINITY,
    };
}

#[derive(Debug, Default)]
pub(super) struct SignalHistory {
    pub snr_db: Option<f64>,
    pub forecast: Option<Forecast>,
    powers: Option<Powers>,
    pub is_weak: bool,
    /// How far the power will stay above the floor, in dB. Fading leaves no trend to tell by.
    margin_db: Option<f64>,
}

impl SignalHistory {
    pub fn sample_power(&mut self, now: Time, power_dbm: f64) -> &Forecast {
        let forecast = self.forecast.get_or_insert(Forecast::new(now, power_dbm));
        forecast.sample(now, power_dbm);
        forecast
    }

    pub fn sample(&mut self, now: Time, signal: Signal, rule: WeakLinkRule, channel: &mut Channel) {
        let forecast = self.sample_power(now, signal.power_dbm);
        let margin = forecast.worst_dbm(now + HORIZON) - rule.floor_dbm;
        let snr = signal.snr_db();
        let snr = self.snr_db.map_or(snr, |earlier| (earlier + snr) / 2.0);
        self.snr_db = Some(snr);
        let powers = self.powers.get_or_insert(Powers::new(signal.power_dbm));
        channel.sample(powers, signal.power_dbm);
        (self.is_weak, self.margin_db) = match rule.predicts {
            true if channel.fades() => (powers.is_weak(self.is_weak, rule.floor_dbm), None),
            true => (margin < 0.0, Some(margin)),
            false => (snr < rule.snr_db, Some(margin)),
        };
    }
}

/// A cost by the signal: a weak link costs as much as several others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SignalCost {
    /// How many others.
    pub weak_cost: u16,
    /// Whether the others cost from 8 to 10, the faintest most, in place of 1.
    pub graded: bool,
}

impl LinkMetric for SignalCost {
    fn cost(&mut self, _now: Time, link: &Link) -> u32 {
        let hop = if self.graded { GRADED_HOP_COST } else { 1 };
        match link.signal.margin_db {
            _ if link.is_weak() => hop * u32::from(self.weak_cost),
            Some(margin) if self.graded => {
                let faintness = (1.0 - margin / AMPLE_MARGIN).clamp(0.0, 1.0);
                hop + (faintness * MOST_SURCHARGE).round() as u32
            }
            _ => hop,
        }
    }
}
