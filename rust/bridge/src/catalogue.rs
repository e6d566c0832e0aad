//! The protocols that ns-3 can name.

use manet_core::parameter::{Kind, ParameterError, Source, Spec};
use manet_core::{Machine, Parameters, Protocol, Router, TraceKind};

use crate::ffi::{Description, ParameterSpec, Setting, TraceSpec, ValueKind};
use crate::guard::guard;

const PROTOCOLS: &[Entry] = &[
    Entry::of::<manet_amahr::Amahr>(),
    Entry::of::<manet_csr::Csr>(),
    Entry::of::<manet_ira::Ira>(),
    Entry::of::<manet_promotion::Promotion>(),
    Entry::of::<manet_tutorial::Tutorial>(),
];

manet_core::parameters! {
    /// What every protocol has beside its own parameters. The shim acts on them.
    struct NodeConfig {
        /// Whether the protocol installs ARP repair on its node.
        "RepairArp" repair_arp: bool = true, [], Source::Ours;
    }
}

/// Sets one of a protocol's own parameters, or checks one of those that all have.
fn set<C: Parameters>(config: &mut C, name: &str, value: &str) -> Result<(), String> {
    match config.set(name, value) {
        Err(ParameterError::Unknown(_)) => NodeConfig::default().set(name, value),
        known => known,
    }
    .map_err(|error| error.to_string())
}

type Built = Result<Box<dyn Machine>, String>;

/// A protocol with its types erased.
pub struct Entry {
    name: &'static str,
    describe: fn() -> Description,
    check: fn(&str, &str) -> Result<(), String>,
    pub build: fn(&[Setting], u64) -> Built,
}

impl Entry {
    const fn of<P: Protocol + 'static>() -> Self {
        Self {
            name: P::NAME,
            describe: description::<P>,
            check: |name, value| set(&mut P::Config::default(), name, value),
            build: build::<P>,
        }
    }
}

pub fn find(protocol: &str) -> Result<&'static Entry, String> {
    PROTOCOLS
        .iter()
        .find(|entry| entry.name == protocol)
        .ok_or_else(|| format!("no protocol is named {protocol}"))
}

pub fn describe(protocol: &str) -> Result<Description, String> {
    guard(|| Ok((find(protocol)?.describe)()))
}

pub fn check_setting(protocol: &str, name: &str, value: &[u8]) -> Result<String, String> {
    guard(|| {
        Ok(
            (find(protocol)?.check)(name, &String::from_utf8_lossy(value))
                .err()
                .unwrap_or_default(),
        )
    })
}

fn build<P: Protocol + 'static>(settings: &[Setting], seed: u64) -> Built {
    let mut config = P::Config::default();
    for Setting { name, value } in settings {
        set(&mut config, name, value)?;
    }
    Ok(Box::new(Router::<P>::new(config, seed)?))
}

fn description<P: Protocol>() -> Description {
    let traces = P::TRACES.iter().map(|trace| TraceSpec {
        name: trace.name.to_owned(),
        is_exchange: trace.kind == TraceKind::Exchange,
        help: trace.meaning.to_owned(),
    });
    let specs = P::Config::specs().into_iter().chain(NodeConfig::specs());
    Description {
        parameters: specs.map(parameter).collect(),
        traces: traces.collect(),
        udp_port: P::NEEDS.udp_port.unwrap_or(0),
        routing_header: P::NEEDS.routing_header,
        overhearing: P::NEEDS.overhearing,
        battery: P::NEEDS.battery,
    }
}

fn parameter(spec: Spec) -> ParameterSpec {
    ParameterSpec {
        name: spec.name.to_owned(),
        kind: match spec.kind {
            Kind::Boolean => ValueKind::Boolean,
            Kind::Integer => ValueKind::Integer,
            Kind::Real => ValueKind::Real,
            Kind::Time => ValueKind::Time,
            Kind::Choice => ValueKind::Choice,
        },
        help: format!(
            "{} It is {}. Default from: {}.",
            spec.meaning, spec.range, spec.source
        ),
        initial: spec.default,
        range: spec.range,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_protocol_accepts_its_own_defaults_and_names_each_attribute_once() {
        for entry in PROTOCOLS {
            let parameters = (entry.describe)().parameters;
            let names: std::collections::BTreeSet<_> =
                parameters.iter().map(|spec| &spec.name).collect();
            assert_eq!(names.len(), parameters.len(), "{}", entry.name);
            let settings: Vec<_> = parameters
                .into_iter()
                .map(|spec| Setting {
                    name: spec.name,
                    value: spec.initial,
                })
                .collect();
            assert_eq!((entry.build)(&settings, 1).err(), None, "{}", entry.name);
        }
    }
}
