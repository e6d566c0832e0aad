//! What the test asks of manet-compare.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
pub use manet_compare_tests::run;
use manet_compare_tests::{Protocol, protocols};
use serde::Deserialize;

/// What the properties need of a run's results.
#[derive(Debug, Default, Deserialize)]
#[allow(missing_docs, reason = "these are manet-compare's members")]
pub struct Outcome {
    pub offered: u64,
    pub delivered: u64,
    pub hops_mean: Option<f64>,
    pub drops: BTreeMap<String, u64>,
}

/// Where a radio's data frames end.
#[derive(Deserialize)]
#[allow(missing_docs, reason = "these are manet-compare's members")]
pub struct Reach {
    pub reach_m: f64,
    pub link_dbm: f64,
}

/// Asks the simulator about the radio with these flags.
pub fn reach(program: &Path, radio: &[String]) -> Result<Reach> {
    let idle = "--protocol=oracle --nodes=2 --flows=0 --start=0 --stop=1".split(' ');
    let flags: Vec<String> = idle.map(String::from).chain(radio.to_vec()).collect();
    run(program, &flags).with_context(|| flags.join(" "))
}

/// The flags for each protocol of an outside crate, with the attributes under which it is tested.
pub fn outside_protocols(program: &Path) -> Result<Vec<String>> {
    let flags = |protocol: Protocol| {
        let settings = protocol.test_attributes.iter();
        settings.fold(
            format!("--protocol={}", protocol.name),
            |flags, (name, value)| format!("{flags} --set={name}={value}"),
        )
    };
    let outside = (protocols(program)?.into_iter()).filter(Protocol::is_outside);
    Ok(outside.map(flags).collect())
}
