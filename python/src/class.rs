//! A user's class: what it declares, and how each node gets an object of it.

use std::collections::BTreeSet;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::time::Duration;

use manet_core::parameter::{Kind, ParameterError, Spec, Values};
use manet_core::{Address, Needs, Parameters, Rng, Time};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::fates::Fates;
use crate::values::seconds;

#[derive(FromPyObject)]
struct Parameter {
    name: String,
    kind: String,
    meaning: String,
    default: f64,
    bounds: Option<(f64, f64)>,
}

/// See `Declaration` in `_declaration.py`, which has checked it.
#[derive(FromPyObject)]
pub struct Declaration {
    pub kind: String,
    parameters: Vec<Parameter>,
    needs: BTreeSet<String>,
    port: u16,
    handlers: BTreeSet<String>,
    is_policy: bool,
    fates: Option<Py<Fates>>,
    make: Py<PyAny>,
    fail: Py<PyAny>,
}

pub struct Class {
    pub needs: Needs,
    pub port: u16,
    /// The methods that it overrides. No other is called.
    handlers: BTreeSet<String>,
    /// Whether it goes by an environment's observations.
    pub is_policy: bool,
    /// Where an environment wants to hear of each packet.
    pub fates: Option<Py<Fates>>,
    make: Py<PyAny>,
    fail: Py<PyAny>,
}

/// The parameters of the protocol `B` that a class builds on, and its own.
#[derive(Clone, Default)]
pub struct Config<B> {
    pub base: B,
    own: Values,
    class: Option<Arc<Class>>,
}

impl<B: Parameters> Parameters for Config<B> {
    fn specs() -> Vec<Spec> {
        B::specs()
    }

    fn declared(&self) -> Vec<Spec> {
        [self.own.declared(), B::specs()].concat()
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), ParameterError> {
        match self.own.set(name, value) {
            Err(ParameterError::Unknown(_)) => self.base.set(name, value),
            known => known,
        }
    }

    fn get(&self, name: &str) -> Option<String> {
        self.own.get(name).or_else(|| self.base.get(name))
    }

    fn unmet(&self) -> Vec<(&'static str, &'static str)> {
        self.base.unmet()
    }
}

impl<B> Config<B> {
    pub fn class(&self) -> &Arc<Class> {
        self.class.as_ref().expect("Class::config has made it")
    }
}

impl Parameter {
    fn add_to(self, values: Values) -> Values {
        let (name, meaning, default, bounds) = (self.name, self.meaning, self.default, self.bounds);
        match self.kind.as_str() {
            "bool" => values.with(name, meaning, default != 0.0, None),
            "int" => {
                let bounds = bounds.map(|(least, most)| (least as u32, most as u32));
                values.with(name, meaning, default as u32, bounds)
            }
            "seconds" => {
                let span = Duration::from_secs_f64;
                let bounds = bounds.map(|(least, most)| (span(least), span(most)));
                values.with(name, meaning, span(default), bounds)
            }
            _ => values.with(name, meaning, default, bounds),
        }
    }
}

impl Class {
    pub fn config<B: Parameters>(declaration: Declaration) -> PyResult<Config<B>> {
        let base = B::specs();
        let mut own = Values::default();
        for parameter in declaration.parameters {
            let name = &parameter.name;
            if let Some(spec) = base.iter().find(|it| it.name.eq_ignore_ascii_case(name)) {
                return Err(PyValueError::new_err(format!(
                    "every {} has the attribute {}, so give the parameter {name} another name",
                    declaration.kind, spec.name
                )));
            }
            own = parameter.add_to(own);
        }
        let has = |need: &str| declaration.needs.contains(need);
        let needs = Needs {
            routing_header: has("routing_header"),
            overhearing: has("overhearing"),
            battery: has("battery"),
            radio: has("radio"),
            queues: has("queues"),
            motion: has("motion"),
            location: has("location"),
            energy: has("energy"),
            frames: has("frames"),
            ..Needs::NONE
        };
        let class = Some(Arc::new(Self {
            needs,
            port: declaration.port,
            handlers: declaration.handlers,
            is_policy: declaration.is_policy,
            fates: declaration.fates,
            make: declaration.make,
            fail: declaration.fail,
        }));
        let base = B::default();
        Ok(Config { base, own, class })
    }

    pub fn handles(&self, method: &str) -> bool {
        self.handlers.contains(method)
    }
}

/// One node's object of a class.
pub struct Instance {
    pub class: Arc<Class>,
    pub object: Py<PyAny>,
    pub address: Address,
}

/// All that is needed to make an [`Instance`], once the node has its address.
pub struct Recipe {
    pub class: Arc<Class>,
    own: Values,
    seed: u64,
}

impl Recipe {
    /// It leaves `rng` as it is, so that timers draw what they would in Rust.
    pub fn new<B>(config: &Config<B>, rng: &Rng) -> Self {
        Self {
            class: config.class().clone(),
            own: config.own.clone(),
            seed: rng.clone().fork().below(u64::MAX),
        }
    }

    /// The object has its parameters and its generator. `prepare` comes before its `__init__`.
    pub fn make(
        &self,
        now: Time,
        address: Address,
        prepare: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<()>,
    ) -> Instance {
        let class = self.class.clone();
        let object = attempt(&class, now, address, |py| {
            let values = self.values(py)?;
            let arguments = (&values, self.seed, address.to_bits());
            let object = class.make.bind(py).call1(arguments)?;
            prepare(&object)?;
            object.call_method0("__init__")?;
            for (name, value) in values {
                if !object.getattr(name.str()?)?.is(&value) {
                    return Err(PyValueError::new_err(format!(
                        "__init__ has replaced the parameter {name}, so a study could not set it"
                    )));
                }
            }
            Ok(object.unbind())
        });
        Instance {
            class,
            object,
            address,
        }
    }

    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (values, own) = (PyDict::new(py), &self.own);
        for Spec { name, kind, .. } in own.declared() {
            match kind {
                Kind::Boolean => values.set_item(name, own.value::<bool>(name)),
                Kind::Integer => values.set_item(name, own.value::<u32>(name)),
                Kind::Time => values.set_item(name, own.value(name).map(seconds)),
                Kind::Real | Kind::Choice => values.set_item(name, own.value::<f64>(name)),
            }?;
        }
        Ok(values)
    }
}

impl Instance {
    /// Runs some of the user's code. An exception ends the run.
    pub fn call<T>(&self, now: Time, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> T {
        attempt(&self.class, now, self.address, |py| {
            work(self.object.bind(py))
        })
    }
}

fn attempt<T>(
    class: &Class,
    now: Time,
    address: Address,
    work: impl FnOnce(Python<'_>) -> PyResult<T>,
) -> T {
    Python::attach(|py| {
        work(py).unwrap_or_else(|error| {
            let arguments = (error.into_value(py), address.to_bits(), now.as_secs_f64());
            // In the simulator this ends the process. In a trial it gives the words for its fault.
            let words = class.fail.bind(py).call1(arguments);
            let words = words.map_or_else(|error| error.to_string(), |words| words.to_string());
            resume_unwind(Box::new(words))
        })
    })
}
