//! A subclass of `NextHop`, as the rule of the protocol that chooses among neighbours.

use manet_core::{
    self as core, Action, Actions, Event, FrameOutcome, Header, Input, Motion, Needs, Rng, Signal,
    Time, Wrapper,
};
use manet_next_hop::{Candidate, Choosing, NO_BATTERY, NextHop};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::class::{Config, Instance, Recipe, answer, declared, require, seconds};
use crate::inputs::{Frame, Triple, power_dbm, triple};
use crate::{fates, observation};

#[pyclass(frozen, module = "adaptive_manet")]
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub candidate: Candidate,
    needs: Needs,
    pub progress: Option<f64>,
}

impl Neighbour {
    fn motion(&self) -> PyResult<Motion> {
        require(self.needs.motion, "motion").map(|()| self.candidate.motion())
    }
}

#[pymethods]
impl Neighbour {
    #[getter]
    pub fn address(&self) -> u32 {
        self.candidate.neighbour.address.into()
    }

    #[getter]
    fn age(&self) -> f64 {
        seconds(self.candidate.age)
    }

    #[getter]
    fn snr_db(&self) -> Option<f64> {
        self.candidate.signal.map(Signal::snr_db)
    }

    #[getter]
    fn power_dbm(&self) -> Option<f64> {
        power_dbm(self.candidate.signal)
    }

    #[getter]
    fn position(&self) -> PyResult<Triple> {
        Ok(triple(self.motion()?.position))
    }

    #[getter]
    fn velocity(&self) -> PyResult<Triple> {
        Ok(triple(self.motion()?.velocity))
    }

    #[getter]
    fn progress(&self) -> PyResult<f64> {
        self.motion()?;
        declared(self.progress, "location")
    }

    #[getter]
    fn energy(&self) -> PyResult<f64> {
        require(self.needs.energy, "energy").map(|()| self.candidate.energy())
    }

    #[getter]
    fn queue(&self) -> PyResult<usize> {
        require(self.needs.queues, "queues").map(|()| self.candidate.queue())
    }
}

/// Each reading is there if the rule has declared its need.
#[pyclass(frozen, module = "adaptive_manet")]
pub struct Choice {
    #[pyo3(get)]
    now: f64,
    #[pyo3(get)]
    pub neighbours: Vec<Neighbour>,
    #[pyo3(get)]
    pub previous_hop: Option<u32>,
    #[pyo3(get)]
    range: Option<f64>,
    pub header: Header,
    pub motion: Option<Motion>,
    pub located: Option<Motion>,
    pub energy: Option<f64>,
    pub queue: Option<usize>,
}

impl Choice {
    fn new(choice: &manet_next_hop::Choice<'_>, needs: Needs) -> Self {
        let (node, interface) = (choice.node, choice.neighbours[0].neighbour.interface);
        let neighbour = |candidate: &Candidate| Neighbour {
            candidate: *candidate,
            needs,
            progress: (needs.motion && needs.location).then(|| choice.progress(candidate)),
        };
        Self {
            now: choice.now.as_secs_f64(),
            neighbours: choice.neighbours.iter().map(neighbour).collect(),
            previous_hop: choice.packet.previous_hop().map(|it| it.address.into()),
            range: node.range(interface),
            header: choice.packet.header,
            motion: needs.motion.then(|| node.motion()),
            located: choice.packet.destination_motion(),
            energy: (needs.energy).then(|| node.energy().unwrap_or(f64::INFINITY)),
            queue: needs.queues.then(|| node.queue(interface)),
        }
    }
}

#[pymethods]
impl Choice {
    #[getter]
    fn source(&self) -> u32 {
        self.header.source.into()
    }

    #[getter]
    fn destination(&self) -> u32 {
        self.header.destination.into()
    }

    #[getter]
    fn ttl(&self) -> u8 {
        self.header.ttl
    }

    #[getter]
    fn destination_position(&self) -> PyResult<Triple> {
        Ok(triple(declared(self.located, "location")?.position))
    }

    #[getter]
    fn position(&self) -> PyResult<Triple> {
        Ok(triple(declared(self.motion, "motion")?.position))
    }

    #[getter]
    fn velocity(&self) -> PyResult<Triple> {
        Ok(triple(declared(self.motion, "motion")?.velocity))
    }

    #[getter]
    fn energy(&self) -> PyResult<f64> {
        declared(self.energy, "energy")
    }

    #[getter]
    fn queue(&self) -> PyResult<usize> {
        declared(self.queue, "queues")
    }

    /// The addresses in the slots, and the numbers of an observation.
    fn _observe<'py>(
        &self,
        py: Python<'py>,
        slots: usize,
    ) -> PyResult<(Vec<u32>, Bound<'py, PyByteArray>)> {
        let (addresses, numbers) = observation::of(self, slots)?;
        Ok((addresses, PyByteArray::new(py, &numbers)))
    }
}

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
            let address = match chosen.cast::<Neighbour>() {
                Ok(neighbour) => Some(neighbour.get().address()),
                Err(_) => {
                    answer::<Option<u32>>(chosen, "choose", "a neighbour, its address or None")?
                }
            };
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
        let deadline = fates::step(&self.0.class, base, now, input, &mut decided);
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
