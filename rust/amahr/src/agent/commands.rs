//! What a script can ask of the agent while the simulation runs.

use manet_core::{Actions, CommandError, Parameters, Time};

use crate::{Amahr, Policy};

/// The parameters that cannot change once a node runs.
const FIXED: &[&str] = &[
    "Profile",
    "SupportsMode2",
    "SupportsMode3",
    manet_aodv::FIXED,
];

impl Amahr {
    pub(crate) fn carry_out(
        &mut self,
        now: Time,
        name: &str,
        argument: &str,
        out: &mut Actions,
    ) -> Result<String, CommandError> {
        match name {
            "Mode" | "Scope" | "Policy" => {
                self.set(now, name, argument, out).map(|()| String::new())
            }
            "Distribute" => {
                (self.distribute(now, argument, out)).map(|version| version.to_string())
            }
            "Statistic" => self.statistic(now, argument),
            _ => return self.reconfigure(now, name, argument, out),
        }
        .map_err(CommandError::Refused)
    }

    /// Changes a parameter that moves no mode.
    fn reconfigure(
        &mut self,
        now: Time,
        name: &str,
        value: &str,
        out: &mut Actions,
    ) -> Result<String, CommandError> {
        self.config =
            manet_core::changed::<Self>(&self.config.as_set(), FIXED, name, value)?.in_force();
        let reactive = &self.config.reactive.0;
        self.connections.reconfigure(reactive);
        self.aodv.reconfigure(now, reactive.clone(), out);
        self.wrp.reconfigure(&self.config);
        if name.ends_with("HelloInterval") && self.hellos.is_some() {
            self.restart_hellos(now);
            // The neighbours time this node out by the interval that they last heard of.
            self.early_hello = Some(now);
        }
        Ok(String::new())
    }

    fn set(&mut self, now: Time, name: &str, value: &str, out: &mut Actions) -> Result<(), String> {
        let mut config = self.config.clone();
        config.set(name, value).map_err(|error| error.to_string())?;
        config.check()?;
        self.config = config;
        let asks_for_a_mode = name == "Mode" && self.config.modes().mode.is_proactive();
        if asks_for_a_mode || self.config.policy != Policy::Battery {
            self.restore_modes(now);
        }
        match name {
            "Mode" => self.switch(now, self.config.modes().mode, out),
            "Scope" => self.wrp.set_scope(now, self.config.scope),
            _ => {
                self.draw_next_switch(now);
                self.obey_plan(now, out);
            }
        }
        Ok(())
    }

    fn statistic(&self, now: Time, name: &str) -> Result<String, String> {
        let all = serde_json::json!(self.statistics(now));
        all.get(name).map(ToString::to_string).ok_or_else(|| {
            let names = all.as_object().into_iter().flat_map(|each| each.keys());
            let names: Vec<_> = names.map(String::as_str).collect();
            format!("a statistic is one of {}, not \"{name}\"", names.join(", "))
        })
    }
}
