//! The switch mode component (3): which mode each policy wants.

use manet_core::{Actions, Rng, Time};

use super::learning::majority;
use super::{Context, Statistics};
use crate::{Amahr, Config, Mode, Modes, Policy};

/// A battery must recover by this share beyond `LowBattery`, so that a harvester causes no flapping.
const BATTERY_MARGIN: f64 = 0.05;

/// Any of the supported modes but `except`, or MODE 1 if there is none.
pub fn random_mode(modes: Modes, except: Option<Mode>, rng: &mut Rng) -> Mode {
    let mut choices = Mode::ALL.to_vec();
    choices.retain(|&mode| modes.supports(mode) && Some(mode) != except);
    let index = rng.below(choices.len() as u64) as usize;
    choices.get(index).copied().unwrap_or(Mode::Reactive)
}

/// The mode that the statistics call for, if they call for any.
fn wanted(config: &Config, statistics: &Statistics, context: &Context) -> Option<Mode> {
    let usual = config.modes().mode;
    let popular = usize::from(config.popular_clients);
    let proactive = match statistics.mode {
        Mode::Reactive if config.supports_mode_2 => Mode::Cluster,
        Mode::Reactive => Mode::Announced,
        present => present,
    };
    match config.policy {
        Policy::Load if context.load < config.low_load => Some(Mode::Reactive),
        Policy::Load if context.load > config.high_load => Some(proactive),
        Policy::Learn if majority(context) == Some(false) => Some(Mode::Reactive),
        Policy::Learn if majority(context) == Some(true) => Some(proactive),
        Policy::Popularity if statistics.clients >= popular => Some(Mode::Announced),
        Policy::Popularity if statistics.clients <= popular / 2 => Some(usual),
        Policy::Battery if statistics.battery >= config.low_battery + BATTERY_MARGIN => Some(usual),
        _ => None,
    }
}

impl Amahr {
    /// Asks a policy that goes by the statistics.
    pub(crate) fn decide(&mut self, now: Time, out: &mut Actions) {
        let statistics = self.statistics(now);
        // Only a change that lasts should cause a switch (5.1).
        if statistics.seconds_in_mode < self.config.least_stay.as_secs_f64() {
            return;
        }
        if self.config.policy == Policy::Battery && statistics.battery < self.config.low_battery {
            // Even in MODE 1 it would pass on MODE 3 entries, so both modes are disabled (6.3).
            self.is_drained = true;
            self.update_support(now, out);
        } else if let Some(mode) = wanted(&self.config, &statistics, &self.context()) {
            self.is_drained = false;
            self.update_support(now, out);
            self.switch(now, mode, out);
        }
    }

    /// Under `Random`, switches come as a Poisson process (5.1).
    pub(crate) fn draw_next_switch(&mut self, now: Time) {
        self.next_random_switch = (self.config.policy == Policy::Random).then(|| {
            let factor = -(1.0 - self.rng.unit()).ln();
            now + self.config.switch_interval.mul_f64(factor.max(1e-3))
        });
    }

    pub(crate) fn switch_at_random(&mut self, now: Time, out: &mut Actions) {
        if self.next_random_switch.is_some_and(|due| due <= now) {
            let mode = random_mode(self.wrp.modes(), Some(self.mode()), &mut self.rng);
            self.switch(now, mode, out);
            self.draw_next_switch(now);
        }
    }
}
