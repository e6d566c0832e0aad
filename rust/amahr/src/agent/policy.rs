//! The switch mode component (3): which mode each policy wants.

use manet_core::{Actions, Rng, Time};

use super::Statistics;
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
fn wanted(config: &Config, statistics: &Statistics) -> Option<Mode> {
    let usual = config.modes().mode;
    let popular = usize::from(config.popular_clients);
    match config.policy {
        Policy::Load if statistics.load < config.low_load => Some(Mode::Reactive),
        Policy::Load if statistics.load > config.high_load && !statistics.mode.is_proactive() => {
            Some(match config.supports_mode_2 {
                true => Mode::Cluster,
                false => Mode::Announced,
            })
        }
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
            self.switch(now, Mode::Reactive, out);
            self.wrp.set_support(false, false);
        } else if let Some(mode) = wanted(&self.config, &statistics) {
            self.restore_modes(now);
            self.switch(now, mode, out);
        }
    }

    /// Gives the node back the modes that a low battery has disabled.
    pub(crate) fn restore_modes(&mut self, now: Time) {
        let usual = self.config.modes();
        if (Modes {
            mode: usual.mode,
            ..self.wrp.modes()
        }) != usual
        {
            self.wrp.set_support(usual.supports_2, usual.supports_3);
            self.schedule_early_hello(now);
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
