//! `adaptive_manet._native`: Python's classes as protocols, and the simulator that runs them.
//!
//! `adaptive_manet/_native.pyi` has the types and the documentation of all that Python sees.
//! Times cross as seconds, and addresses as numbers. Both hosts give a node one interface, so a
//! neighbour is its address.

mod choice;
mod class;
mod fates;
mod inputs;
mod metric;
mod modes;
mod node;
mod observation;
mod packet;
mod protocol;
mod rule;
mod simulator;
mod timers;
mod values;

use manet_core::{Protocol, Registration, Wrapped};
use manet_testnet::trials::Subject;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use class::{Class, Config, Declaration};

/// Runs `$work::<P>` for the protocol `P` that stands for a declaration's kind.
macro_rules! by_kind {
    ($declaration:expr, $work:ident($($argument:expr),*)) => {
        match $declaration.kind.as_str() {
            "Protocol" => $work::<protocol::Whole, _>($declaration, $($argument),*),
            "PathMetric" => $work::<Wrapped<metric::ByMetric>, _>($declaration, $($argument),*),
            "NextHop" => $work::<Wrapped<rule::ByRule>, _>($declaration, $($argument),*),
            "ModePolicy" => $work::<Wrapped<modes::ByPolicy>, _>($declaration, $($argument),*),
            other => Err(PyValueError::new_err(format!("{other} is no kind of protocol"))),
        }
    };
}

fn register_as<P, B>(declaration: Declaration, name: String, title: String) -> PyResult<()>
where
    P: Protocol<Config = Config<B>> + 'static,
    B: manet_core::Parameters + Sync + 'static,
{
    let mut registration = Registration::with_defaults::<P>(name, Class::config(declaration)?);
    registration.title = title.leak();
    manet_bridge::register(registration).map_err(PyValueError::new_err)
}

fn try_as<P, B>(
    declaration: Declaration,
    trial: usize,
    settings: Vec<(String, String)>,
) -> PyResult<Option<String>>
where
    P: Protocol<Config = Config<B>>,
    B: manet_core::Parameters,
{
    let mut config = Class::config::<B>(declaration)?;
    for (name, value) in settings {
        manet_core::Parameters::set(&mut config, &name, &value)
            .map_err(|error| PyValueError::new_err(error.to_string()))?;
    }
    Ok(Subject::<P>::new(config).fault(Subject::<P>::trials()[trial].1))
}

#[pymodule]
mod _native {
    use super::*;

    #[pymodule_export]
    use crate::{
        choice::{Choice, Neighbour},
        fates::Fates,
        inputs::{Frame, Message, Observed, Radio},
        metric::Hop,
        node::Node,
        observation::observe,
        packet::Packet,
        simulator::{run_simulator, true_motion},
        timers::Timer,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // Every panic's message is passed on, as an exception or as the simulator's last words.
        std::panic::set_hook(Box::new(|_| {}));
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        let trials = Subject::<protocol::Whole>::trials().map(|(name, _)| name);
        module.add("TRIALS", trials)?;
        module.add("NEIGHBOUR_FEATURES", observation::NEIGHBOUR_FEATURES)?;
        module.add("NODE_FEATURES", observation::NODE_FEATURES)?;
        module.add("MODE_FEATURES", modes::FEATURES)
    }

    #[pyfunction]
    fn register(declaration: Declaration, name: String, title: String) -> PyResult<()> {
        by_kind!(declaration, register_as(name, title))
    }

    #[pyfunction]
    fn run_trial(
        declaration: Declaration,
        trial: usize,
        settings: Vec<(String, String)>,
    ) -> PyResult<Option<String>> {
        by_kind!(declaration, try_as(trial, settings))
    }
}
