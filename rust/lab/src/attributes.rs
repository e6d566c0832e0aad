//! Which attributes a study's protocols have, and which nodes a key for one reaches.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};

use crate::program::Program;
use crate::study::{Entry, Study};

/// The flag that gives some nodes another protocol.
pub const OTHER_PROTOCOL: &str = "otherProtocol";
/// Before an attribute's name, it sets the attribute on those nodes alone.
const OTHER: &str = "other";

/// The attributes of each protocol that a study names.
pub struct Attributes(BTreeMap<String, Vec<String>>);

/// The protocols of one run, by their names in manet-compare.
#[derive(Clone, Copy)]
pub struct Mix<'a> {
    pub main: &'a str,
    pub other: Option<&'a str>,
}

/// The entries of a study that name a protocol for the other nodes.
pub fn other_protocols(study: &Study) -> Vec<Entry<String>> {
    let swept = study.sweep.iter().flat_map(|axis| {
        axis.value.iter().map(|value| Entry {
            key: axis.key.clone(),
            value: value.clone(),
            line: axis.line,
        })
    });
    let own = study.protocols.iter().flat_map(|each| &each.settings);
    let all = study.settings.iter().chain(own).cloned().chain(swept);
    all.filter(names_other_protocol).collect()
}

pub fn names_other_protocol(entry: &Entry<String>) -> bool {
    entry.key.trim().eq_ignore_ascii_case(OTHER_PROTOCOL)
}

impl Attributes {
    /// Asks the simulator.
    pub fn of(study: &Study, program: &Program, folder: &Path) -> Result<Self> {
        let main = study.protocols.iter().map(|each| each.name.clone());
        let mut known = BTreeMap::new();
        for entry in main.chain(other_protocols(study)) {
            let name = entry.value.to_ascii_lowercase();
            let checked = program.check(&[format!("--protocol={name}")], folder);
            let checked = checked.with_context(|| study.place(entry.line))?;
            known.insert(name, checked.attributes);
        }
        Ok(Self(known))
    }

    fn of_protocol(&self, name: &str) -> &[String] {
        &self.0[&name.to_ascii_lowercase()]
    }

    /// The keys that set an attribute in a run.
    pub fn keys(&self, mix: Mix<'_>) -> Vec<String> {
        let of_others = self.of_protocol(mix.other.unwrap_or(mix.main));
        let plain = self.of_protocol(mix.main).iter().chain(of_others).cloned();
        let for_others = of_others.iter().map(|name| format!("{OTHER}{name}"));
        plain.chain(for_others).collect()
    }

    /// The flags for one of those keys. `is_set` tells which keys the run has.
    pub fn flags(
        &self,
        mix: Mix<'_>,
        key: &str,
        value: &str,
        is_set: impl Fn(&str) -> bool,
    ) -> Vec<String> {
        let has = |protocol: &str| self.of_protocol(protocol).iter().any(|name| name == key);
        let mut flags = Vec::new();
        if has(mix.main) {
            flags.push(format!("--set={key}={value}"));
        }
        if mix.other.is_some_and(has) {
            if !is_set(&format!("{OTHER}{key}")) {
                flags.push(format!("--otherSet={key}={value}"));
            }
        } else if let Some(name) = key.strip_prefix(OTHER).filter(|_| flags.is_empty()) {
            flags.push(format!("--otherSet={name}={value}"));
        }
        flags
    }
}
