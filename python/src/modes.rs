//! A subclass of `ModePolicy`, as what chooses AMAHR's mode at each node.

use std::time::Duration;

use manet_amahr::{Amahr, Statistics};
use manet_core::parameter::{Source, millis, seconds};
use manet_core::{Actions, Input, Protocol, Rng, Ticker, Time, Wrapper, earliest};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::class::{Config, Instance, Recipe};
use crate::{fates, observation};

pub const FEATURES: [&str; 10] = [
    "mode",
    "seconds_in_mode",
    "own_load",
    "load",
    "neighbours",
    "proactive_neighbours",
    "connections",
    "clients",
    "link_failures",
    "battery",
];

fn features(all: &Statistics) -> [f64; FEATURES.len()] {
    [
        all.mode.number().into(),
        all.seconds_in_mode,
        all.own_load,
        all.load,
        all.neighbours as f64,
        all.proactive_neighbours as f64,
        all.connections as f64,
        all.clients as f64,
        all.link_failures as f64,
        all.battery,
    ]
}

manet_core::parameters! {
    /// What every such policy has.
    pub struct Asking {
        /// The mean time between a node's choices of mode.
        "DecisionInterval" interval: Duration = seconds(2), [millis(100), seconds(3600)], Source::Ours;
    }
    include {
        amahr: manet_amahr::Config [except ["Policy", "Delegate"]] = [("Policy", "Fixed")],
    }
}

pub struct ByPolicy {
    recipe: Recipe,
    interval: Duration,
    rng: Rng,
    running: Option<(Instance, Ticker)>,
}

fn decide(instance: &Instance, amahr: &mut Amahr, now: Time, out: &mut Actions) {
    let mut numbers = Vec::new();
    let statistics = amahr.statistics(now);
    observation::put(features(&statistics), &mut numbers);
    instance.call(now, |object| {
        let arguments = (now.as_secs_f64(), PyByteArray::new(object.py(), &numbers));
        let mode: u8 =
            (object.call_method1(intern!(object.py(), "_decide"), arguments)?).extract()?;
        if mode != statistics.mode.number() {
            (amahr.command(now, "Mode", &mode.to_string(), out))
                .map_err(|refusal| PyValueError::new_err(refusal.to_string()))?;
        }
        Ok(())
    });
}

impl Wrapper for ByPolicy {
    const NAME: &'static str = "python";

    type Base = Amahr;
    type Config = Config<Asking>;

    fn base_config(config: &Self::Config) -> &manet_amahr::Config {
        &config.base.amahr
    }

    fn new(config: &Self::Config, _amahr: &mut Amahr, rng: Rng) -> Self {
        Self {
            recipe: Recipe::new(config, &rng),
            interval: config.base.interval,
            rng,
            running: None,
        }
    }

    fn step(
        &mut self,
        amahr: &mut Amahr,
        now: Time,
        input: Input<'_>,
        out: &mut Actions,
    ) -> Option<Time> {
        if let (Input::InterfaceUp(interface), None) = (&input, &self.running) {
            let instance = self.recipe.make(now, interface.address, |_| Ok(()));
            self.running = Some((instance, Ticker::new(now, self.interval, &mut self.rng)));
        }
        if let (Input::Deadline, Some((instance, ticker))) = (&input, &mut self.running)
            && ticker.tick(now, &mut self.rng)
        {
            decide(instance, amahr, now, out);
        }
        let deadline = fates::step(self.recipe.class.fates.as_ref(), amahr, now, input, out);
        earliest([
            deadline,
            self.running.as_ref().map(|(_, ticker)| ticker.deadline()),
        ])
    }
}
