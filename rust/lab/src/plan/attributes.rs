//! Which attributes a study's protocols have, and which nodes a key for one reaches.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::libraries::{LIBRARY, Libraries};
use super::program::Program;
use super::python::{Names, is_class};
use crate::description::DESCRIPTION;
use crate::study::Study;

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

/// Those that a study names for the other nodes, each with a line that does.
pub fn other_protocols(study: &Study) -> BTreeMap<&str, usize> {
    let all = (study.cells()).flat_map(|(point, protocol)| study.settings_at(point, protocol));
    let naming = all.filter(|setting| setting.key.trim().eq_ignore_ascii_case(OTHER_PROTOCOL));
    naming.map(|each| (each.value, each.line)).collect()
}

impl Attributes {
    /// Asks the simulator.
    pub fn of(
        study: &Study,
        program: &Program,
        libraries: &mut Libraries,
        names: &mut Names,
        folder: &Path,
    ) -> Result<Self> {
        let mut loads = Vec::new();
        for protocol in 0..study.protocols.len() {
            let setting = study.setting_at(0, protocol, LIBRARY);
            let paths = setting.map(|it| libraries.import(study, it.value, it.line, folder));
            let load = paths.transpose()?.map(|it| format!("--{LIBRARY}={it}"));
            loads.push(load);
        }
        let main = study.protocols.iter().zip(loads.chunks(1));
        let main = main.map(|(each, load)| (each.name.value.as_str(), each.name.line, load));
        let others = other_protocols(study).into_iter();
        let others = others.map(|(name, line)| (name, line, &loads[..]));
        let mut known: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (name, line, loads) in main.chain(others) {
            (names.import(study, name, folder)).with_context(|| study.place(line))?;
            let own = [
                Some(format!("--protocol={}", names.of(name))),
                names.flag([name].into_iter()),
            ];
            let ask = |load: &Option<String>| {
                let flags = load.iter().chain(own.iter().flatten()).cloned();
                program.check(&Vec::from_iter(flags), folder)
            };
            let checked =
                (loads[1..].iter()).fold(ask(&loads[0]), |it, load| it.or_else(|_| ask(load)));
            let checked = checked.with_context(|| study.place(line))?;
            // A study's key would set the flag, and leave the parameter as it is.
            let mut own = checked.attributes.iter().filter(|_| is_class(name));
            if let Some(taken) = own.find(|it| DESCRIPTION.flag(it).is_some()) {
                bail!(
                    "{}: {taken} is a flag of manet-compare, so give the parameter of {name} another name",
                    study.place(line)
                );
            }
            known
                .entry(name.to_owned())
                .or_default()
                .extend(checked.attributes);
        }
        Ok(Self(known))
    }

    fn of_protocol(&self, name: &str) -> &[String] {
        &self.0[name]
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
