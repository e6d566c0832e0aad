//! A protocol with its types erased, so that a host can keep a list of protocols.

use crate::parameter::{ParameterError, Spec};
use crate::{Machine, Needs, Parameters, Protocol, Router, TraceSpec};

/// The names and values of parameters.
pub type Settings<'a> = [(&'a str, &'a str)];
type Built = Result<Box<dyn Machine>, String>;

/// One protocol that a crate offers. A crate that `make build PROTOCOLS=…` takes lists them:
/// `pub const PROTOCOLS: &[Registration] = &[Registration::of::<Mine>()];`
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Registration {
    /// See [`Protocol::NAME`].
    pub name: &'static str,
    /// See [`Protocol::NEEDS`].
    pub needs: Needs,
    /// See [`Protocol::TRACES`].
    pub traces: &'static [TraceSpec],
    /// The settings under which the conformance suites run it.
    pub test_settings: &'static Settings<'static>,
    specs: fn() -> Vec<Spec>,
    check: fn(&str, &str) -> Result<(), ParameterError>,
    translate: fn(&str, &str) -> Option<(&'static str, String)>,
    build: fn(&Settings<'_>, u64) -> Built,
}

impl Registration {
    /// The protocol `P`.
    pub const fn of<P: Protocol + 'static>() -> Self {
        Self {
            name: P::NAME,
            needs: P::NEEDS,
            traces: P::TRACES,
            test_settings: &[],
            specs: P::Config::specs,
            check: |name, value| P::Config::default().set(name, value),
            translate: P::translate,
            build: build::<P>,
        }
    }

    /// The same, for a protocol whose defaults are not meant to deliver, such as an attacker.
    pub const fn tested_with(self, test_settings: &'static Settings<'static>) -> Self {
        Self {
            test_settings,
            ..self
        }
    }

    /// The declarations of its parameters.
    pub fn specs(&self) -> Vec<Spec> {
        (self.specs)()
    }

    /// Whether a parameter can have a value.
    pub fn check(&self, name: &str, value: &str) -> Result<(), ParameterError> {
        (self.check)(name, value)
    }

    /// See [`Protocol::translate`].
    pub fn translate(&self, aodv_name: &str, value: &str) -> Option<(&'static str, String)> {
        (self.translate)(aodv_name, value)
    }

    /// A router with no interfaces yet, or what is wrong with the settings.
    pub fn build(&self, settings: &Settings<'_>, seed: u64) -> Built {
        (self.build)(settings, seed)
    }
}

fn build<P: Protocol + 'static>(settings: &Settings<'_>, seed: u64) -> Built {
    let mut config = P::Config::default();
    for (name, value) in settings {
        config.set(name, value).map_err(|error| error.to_string())?;
    }
    Ok(Box::new(Router::<P>::new(config, seed)?))
}
