//! A subclass of `NextHop`, as the rule of the protocol that chooses among neighbours.

use manet_core::{
    self as core, Action, Actions, Event, FrameOutcome, Input, Needs, Rng, Time, Wrapper,
};
use manet_next_hop::{Choosing, NO_BATTERY, NextHop};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;

use crate::choice::Choice;
use crate::class::{Config, Instance, Recipe};
use crate::fates;
use crate::inputs::Frame;
use crate::values::answer;

#[derive(Default)]
pub struct Rule {
    needs: Option<Needs>,
    instance: Option<Instance>,
}

impl NextHop for Rule {
    const NAME: &'static str = ByRule::NAME;

    fn needs(&self) -> Needs {
        self.needs.unwrap_or(Self::NEEDS)
    }

    fn choose(
        &mut self,
        choice: &manet_next_hop::Choice<'_>,
        _rng: &mut Rng,
    ) -> Option<core::Neighbour> {
        let seen = Choice::new(choice, self.needs());
        self.instance.as_ref()?.call(choice.now, |object| {
            let chosen = object.call_method1(intern!(object.py(), "choose"), (seen,))?;
            let address: Option<u32> =
                answer(chosen, "choose", "a neighbour, its address or None")?;
            let find = |address: u32| {
                let (mut all, address) = (choice.neighbours.iter(), core::Address::from(address));
                let found = all.find(|each| each.neighbour.address == address);
                let fault = || format!("choose returned {address}, which is no neighbour");
                Ok(found
                    .ok_or_else(|| PyValueError::new_err(fault()))?
                    .neighbour)
            };
            address.map(find).transpose()
        })
    }

    fn learn(&mut self, now: Time, _neighbour: core::Neighbour, frame: &FrameOutcome) {
        if let Some(instance) = self
            .instance
            .as_ref()
            .filter(|it| it.class.handles("learn"))
        {
            instance.call(now, |object| {
                object.call_method1(intern!(object.py(), "learn"), (Frame::from(frame),))?;
                Ok(())
            });
        }
    }
}

pub struct ByRule(Recipe);

impl Wrapper for ByRule {
    const NAME: &'static str = "python";

    type Base = Choosing<Rule>;
    type Config = Config<manet_next_hop::Config>;

    fn base_config(config: &Self::Config) -> &manet_next_hop::Config {
        &config.base
    }

    fn needs(config: &Self::Config) -> Needs {
        let without_positions = Needs {
            motion: false,
            location: false,
            ..Self::NEEDS
        };
        without_positions.and(config.class().needs)
    }

    fn new(config: &Self::Config, base: &mut Self::Base, rng: Rng) -> Self {
        base.rule.needs = Some(config.class().needs);
        Self(Recipe::new(config, &rng))
    }

    fn step(
        &mut self,
        base: &mut Self::Base,
        now: Time,
        input: Input<'_>,
        out: &mut Actions,
    ) -> Option<Time> {
        if let (Input::InterfaceUp(interface), None) = (&input, &base.rule.instance) {
            base.rule.instance = Some(self.0.make(now, interface.address, |_| Ok(())));
        }
        let mut decided = Actions::default();
        let deadline = fates::step(self.0.class.fates.as_ref(), base, now, input, &mut decided);
        for action in decided.drain() {
            // A policy is shown the energy whether or not it goes by it.
            let is_needless = matches!(action, Action::Report(Event::Warning(NO_BATTERY)));
            if !(is_needless && self.0.class.is_policy) {
                out.push(action);
            }
        }
        deadline
    }
}
