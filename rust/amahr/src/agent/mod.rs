//! The monitoring agent (3): it gathers statistics, and a policy chooses the mode by them.

mod commands;
mod monitor;
mod plan;
mod policy;

use manet_core::{Actions, Event, Time};

use crate::{Amahr, MODE_TRACE, Mode};
pub use monitor::{Monitor, PERIOD, Statistics};
pub use plan::HeldPlan;
pub use policy::random_mode;

impl Amahr {
    /// Switches to `mode`, if the node supports it and is not in it.
    pub(crate) fn switch(&mut self, now: Time, mode: Mode, out: &mut Actions) {
        let before = self.mode();
        if mode == before || !self.wrp.modes().supports(mode) {
            return;
        }
        log::debug!("MODE {before} to MODE {mode}");
        (self.wrp).switch(now, mode, self.config.hello_interval(mode));
        self.monitor.note_switch(now);
        if mode.is_proactive() != before.is_proactive() && self.hellos.is_some() {
            self.restart_hellos(now);
            // A neighbour that misses the update still times us out by the shorter interval.
            self.schedule_early_hello(now);
        }
        out.report(Event::Change {
            trace: MODE_TRACE,
            before: before.to_string(),
            after: mode.to_string(),
        });
        self.settle(now, out);
    }
}
