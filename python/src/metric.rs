//! A subclass of `PathMetric`, as AODV's metric.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use manet_aodv::{Aodv, MetricConfig};
use manet_core::{
    self as core, Actions, Input, Motion, Needs, PathMetric, Protocol, Rng, Signal, Time, Wrapper,
};
use pyo3::intern;
use pyo3::prelude::*;

use crate::class::{Config, Instance, Recipe};
use crate::inputs::{Triple, power_dbm, triple};
use crate::values::{answer, declared};

/// Each reading is there if the metric has declared its need.
#[pyclass(frozen, module = "adaptive_manet")]
pub struct Hop {
    #[pyo3(get)]
    now: f64,
    #[pyo3(get)]
    neighbour: u32,
    #[pyo3(get)]
    is_last: bool,
    #[pyo3(get)]
    snr_db: Option<f64>,
    #[pyo3(get)]
    power_dbm: Option<f64>,
    #[pyo3(get)]
    receive_ratio: Option<f64>,
    #[pyo3(get)]
    send_ratio: Option<f64>,
    energy: Option<f64>,
    queue: Option<usize>,
    rate: Option<Option<f64>>,
    /// This node's, the neighbour's, and the link's lifetime.
    motion: Option<(Motion, Option<Motion>, f64)>,
}

impl Hop {
    fn new(hop: &core::Hop<'_>, needs: Needs) -> Self {
        Self {
            now: hop.now.as_secs_f64(),
            neighbour: hop.from.address.into(),
            is_last: hop.is_last,
            snr_db: hop.signal.map(Signal::snr_db),
            power_dbm: power_dbm(hop.signal),
            receive_ratio: hop.link.and_then(core::Link::receive_ratio),
            send_ratio: hop.link.and_then(core::Link::send_ratio),
            energy: needs.energy.then(|| hop.energy()),
            queue: needs.queues.then(|| hop.queue()),
            rate: needs.frames.then(|| hop.rate()),
            motion: (needs.motion).then(|| (hop.motion(), hop.from_motion, hop.lifetime())),
        }
    }
}

#[pymethods]
impl Hop {
    #[getter]
    fn energy(&self) -> PyResult<f64> {
        declared(self.energy, "energy")
    }

    #[getter]
    fn queue(&self) -> PyResult<usize> {
        declared(self.queue, "queues")
    }

    #[getter]
    fn rate(&self) -> PyResult<Option<f64>> {
        declared(self.rate, "frames")
    }

    #[getter]
    fn position(&self) -> PyResult<Triple> {
        Ok(triple(declared(self.motion, "motion")?.0.position))
    }

    #[getter]
    fn velocity(&self) -> PyResult<Triple> {
        Ok(triple(declared(self.motion, "motion")?.0.velocity))
    }

    #[getter]
    fn neighbour_position(&self) -> PyResult<Option<Triple>> {
        Ok((declared(self.motion, "motion")?.1).map(|motion| triple(motion.position)))
    }

    #[getter]
    fn lifetime(&self) -> PyResult<f64> {
        Ok(declared(self.motion, "motion")?.2)
    }
}

struct Metric {
    instance: Instance,
    /// In nanoseconds. Only `extend` is told the time, and an exception must name it.
    clock: Arc<AtomicU64>,
}

impl Metric {
    fn call<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> T {
        (self.instance).call(Time::from_nanos(self.clock.load(Relaxed)), work)
    }
}

impl PathMetric for Metric {
    const NAME: &'static str = ByMetric::NAME;

    fn needs(&self) -> Needs {
        self.instance.class.needs
    }

    fn start(&self) -> f64 {
        self.call(|object| {
            answer(
                object.call_method0(intern!(object.py(), "start"))?,
                "start",
                "a number",
            )
        })
    }

    fn extend(&mut self, path: f64, hop: &core::Hop<'_>) -> f64 {
        let hop = Hop::new(hop, self.needs());
        self.call(|object| {
            answer(
                object.call_method1(intern!(object.py(), "extend"), (path, hop))?,
                "extend",
                "a number",
            )
        })
    }

    fn is_better(&self, a: f64, b: f64) -> bool {
        self.call(|object| {
            answer(
                object.call_method1(intern!(object.py(), "is_better"), (a, b))?,
                "is_better",
                "True or False",
            )
        })
    }
}

pub struct ByMetric {
    recipe: Option<Recipe>,
    clock: Arc<AtomicU64>,
    /// Motion and energy may come before the address, and so before the metric that needs them.
    early: Vec<Input<'static>>,
}

impl Wrapper for ByMetric {
    const NAME: &'static str = "python";

    type Base = Aodv;
    type Config = Config<MetricConfig>;

    fn base_config(config: &Self::Config) -> &manet_aodv::Config {
        &config.base.aodv
    }

    fn needs(config: &Self::Config) -> Needs {
        Aodv::NEEDS.and(config.class().needs)
    }

    fn new(config: &Self::Config, _aodv: &mut Aodv, rng: Rng) -> Self {
        Self {
            recipe: Some(Recipe::new(config, &rng)),
            clock: Arc::default(),
            early: Vec::new(),
        }
    }

    fn step(
        &mut self,
        aodv: &mut Aodv,
        now: Time,
        input: Input<'_>,
        out: &mut Actions,
    ) -> Option<Time> {
        self.clock.store(now.as_nanos(), Relaxed);
        match (&input, &self.recipe) {
            (Input::InterfaceUp(interface), Some(recipe)) => {
                let instance = recipe.make(now, interface.address, |_| Ok(()));
                let clock = self.clock.clone();
                aodv.set_path_metric(Metric { instance, clock });
                self.recipe = None;
                for input in self.early.drain(..) {
                    aodv.step(now, input, out);
                }
            }
            (&Input::Motion(motion), Some(_)) => self.early.push(Input::Motion(motion)),
            (&Input::Energy(joules), Some(_)) => self.early.push(Input::Energy(joules)),
            _ => {}
        }
        aodv.step(now, input, out)
    }
}
