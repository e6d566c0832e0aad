//! The protocols that ns-3 can name.

use manet_core::parameter::{Kind, ParameterError, Source, Spec};
use manet_core::{Machine, Parameters, Registration, TraceKind};

use crate::ffi::{Description, ParameterSpec, Setting, TraceSpec, ValueKind};
use crate::guard::guard;
use crate::outside;

pub const OURS: &[Registration] = &[
    Registration::of::<manet_amahr::Amahr>(),
    Registration::of::<manet_csr::Csr>(),
    Registration::of::<manet_ira::Ira>(),
    Registration::of::<manet_promotion::Promotion>(),
    Registration::of::<manet_tutorial::Tutorial>(),
];

manet_core::parameters! {
    /// What every protocol has beside its own parameters. The shim acts on them.
    struct NodeConfig {
        /// Whether the protocol installs ARP repair on its node.
        "RepairArp" repair_arp: bool = true, [], Source::Ours;
    }
}

fn find(protocol: &str) -> Result<&'static Registration, String> {
    (OURS.iter().chain(outside::protocols()))
        .find(|each| each.name == protocol)
        .ok_or_else(|| format!("no protocol is named {protocol}"))
}

pub fn outside_protocols() -> Vec<String> {
    (outside::protocols().map(|each| each.name.to_owned())).collect()
}

pub fn describe(protocol: &str) -> Result<Description, String> {
    guard(|| Ok(description(find(protocol)?)))
}

pub fn check_setting(protocol: &str, name: &str, value: &[u8]) -> Result<String, String> {
    let value = String::from_utf8_lossy(value);
    guard(|| {
        let checked = match find(protocol)?.check(name, &value) {
            Err(ParameterError::Unknown(_)) => NodeConfig::default().set(name, &value),
            known => known,
        };
        Ok(checked.map_or_else(|error| error.to_string(), |()| String::new()))
    })
}

pub fn build(protocol: &str, settings: &[Setting], seed: u64) -> Result<Box<dyn Machine>, String> {
    let own: Vec<_> = (settings.iter())
        .map(|Setting { name, value }| (name.as_str(), value.as_str()))
        .filter(|(name, value)| NodeConfig::default().set(name, value).is_err())
        .collect();
    find(protocol)?.build(&own, seed)
}

fn description(protocol: &Registration) -> Description {
    let traces = protocol.traces.iter().map(|trace| TraceSpec {
        name: trace.name.to_owned(),
        is_exchange: trace.kind == TraceKind::Exchange,
        help: trace.meaning.to_owned(),
    });
    let test_settings = protocol.test_settings.iter().map(|&(name, value)| Setting {
        name: name.to_owned(),
        value: value.to_owned(),
    });
    let specs = protocol.specs().into_iter().chain(NodeConfig::specs());
    Description {
        parameters: specs.map(parameter).collect(),
        traces: traces.collect(),
        test_settings: test_settings.collect(),
        udp_port: protocol.needs.udp_port.unwrap_or(0),
        routing_header: protocol.needs.routing_header,
        overhearing: protocol.needs.overhearing,
        battery: protocol.needs.battery,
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
        for entry in OURS {
            let parameters = description(entry).parameters;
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
            assert_eq!(
                build(entry.name, &settings, 1).err(),
                None,
                "{}",
                entry.name
            );
        }
    }
}
