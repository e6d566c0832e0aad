//! Modes that come and go while the node runs (3, 6.3).

use manet_core::{Actions, Time};

use crate::{Amahr, Mode, Modes};

impl Amahr {
    /// Gives the node the modes that its attributes, its battery and the plan allow.
    pub(crate) fn update_support(&mut self, now: Time, out: &mut Actions) {
        let is_allowed = !self.is_drained && !self.is_outsider();
        let before = self.wrp.modes();
        let after = Modes {
            supports_2: self.config.supports_mode_2 && is_allowed,
            supports_3: self.config.supports_mode_3 && is_allowed,
            ..before
        };
        if after == before {
            return;
        }
        if !after.supports(before.mode) {
            self.switch(now, Mode::Reactive, out);
        }
        for wrp in self.tables() {
            wrp.set_support(after.supports_2, after.supports_3);
        }
        if (Mode::ALL.into_iter()).any(|mode| after.supports(mode) && !before.supports(mode)) {
            self.schedule_early_hello(now);
        }
    }
}
