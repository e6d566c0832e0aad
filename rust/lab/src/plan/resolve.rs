//! Turns a study into a plan, and has the simulator check every setting before any run starts.

mod files;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use anyhow::{Context, Error, Result, anyhow, ensure};
use manet_traces::text::choose;
use tempfile::TempDir;

use self::files::{FLOWS, Files, MOVEMENT};
use super::Plan;
use super::attributes::{Attributes, Mix, OTHER_PROTOCOL, other_protocols};
use super::effects::{Effects, Idle};
use super::libraries::{LIBRARY, Libraries};
use super::program::{Checked, Program};
use super::python::Names;
use crate::study::phases::Grid;
use crate::study::settings::{Scope, Settings};
use crate::study::{Entry, Study};
use crate::warnings::warn;

pub(crate) use self::files::TRACE_SETTINGS;

const BIN: &str = "bin";
/// The settings that name a file of the user's.
pub const FILE_FLAGS: [&str; 3] = [MOVEMENT, FLOWS, LIBRARY];
/// Of the simulator's own. A protocol of the user's may print much.
const MOST_WARNINGS: usize = 20;

/// A plan, and the normalised files that its flags name, by their paths in the results folder.
pub fn resolve(study: &Study, program: &Program) -> Result<(Plan, BTreeMap<String, Vec<u8>>)> {
    let mut resolver = Resolver::new(study, program)?;
    let (mut cells, mut steps) = (Vec::new(), Vec::new());
    for point in 0..study.point_count() {
        let flags = (0..study.protocols.len()).map(|protocol| resolver.flags(point, protocol));
        let (flags, seconds) = flags.collect::<Result<(Vec<_>, Vec<_>)>>()?;
        cells.push(flags);
        steps.extend((!study.phases.is_empty()).then_some(seconds));
    }
    warn(resolver.warnings.iter().take(MOST_WARNINGS));
    let more = resolver.warnings.len().saturating_sub(MOST_WARNINGS);
    warn(&(more > 0).then(|| format!("the simulator printed {more} more lines")));
    warn(&resolver.effects.warnings(study)?);
    let plan = Plan {
        libraries: resolver.libraries,
        node_names: resolver.files.node_names,
        steps,
        sizes: resolver.sizes,
        ..Plan::new(study, program, cells)
    };
    let texts = resolver.files.contents.into_iter();
    let texts = texts.map(|(path, text)| (path, text.into_bytes()));
    Ok((plan, texts.chain(resolver.names.contents).collect()))
}

/// About how many frames are sent, times the nodes that each may reach.
fn size_of_run(checked: &Checked) -> f64 {
    let [nodes, start, stop, flows, rate] = ["nodes", "start", "stop", "flows", "packetRate"]
        .map(|flag| checked.number(flag).unwrap_or(1.0));
    nodes * (nodes * stop + flows * rate * (stop - start).max(0.0))
}

struct Resolver<'a> {
    study: &'a Study,
    program: &'a Program,
    /// Stands in for the results folder, which a faulty study must not touch.
    scratch: TempDir,
    flag_names: Vec<String>,
    attributes: Attributes,
    /// The keys that set an attribute in some run.
    attribute_keys: Vec<String>,
    files: Files<'a>,
    libraries: Libraries,
    names: Names,
    effects: Effects,
    sizes: BTreeMap<(usize, usize), f64>,
    warnings: BTreeSet<String>,
}

impl<'a> Resolver<'a> {
    fn new(study: &'a Study, program: &'a Program) -> Result<Self> {
        let scratch = TempDir::new().context("cannot make a temporary folder")?;
        fs::create_dir(scratch.path().join("inputs"))?;
        let defaults = program.check(&[], scratch.path())?.parameters;
        let mut flag_names = Vec::from_iter(defaults.into_keys());
        flag_names.retain(|name| !["run", "protocol", "ns3"].contains(&name.as_str()));
        flag_names.extend(["RngSeed", "ChecksumEnabled"].map(str::to_owned));
        flag_names.extend(TRACE_SETTINGS.map(str::to_owned));
        let (mut libraries, mut names) = (Libraries::default(), Names::default());
        let attributes =
            Attributes::of(study, program, &mut libraries, &mut names, scratch.path())?;
        let others = other_protocols(study);
        let mixes = study.protocols.iter().flat_map(|protocol| {
            let main = &protocol.name.value;
            let others = others.keys().copied().map(Some);
            others.chain([None]).map(|other| Mix { main, other })
        });
        let attribute_keys = mixes.flat_map(|mix| attributes.keys(mix)).collect();
        Ok(Self {
            study,
            program,
            files: Files::new(study, program, scratch.path()),
            scratch,
            flag_names,
            attributes,
            attribute_keys,
            libraries,
            names,
            effects: Effects::default(),
            sizes: BTreeMap::new(),
            warnings: BTreeSet::new(),
        })
    }

    /// The flags, and the keys of attributes, that one protocol has at one point.
    fn settings(&self, point: usize, protocol: usize) -> Result<Settings> {
        const AT_THE_TOP: [&str; 5] = ["runs", "timeout", "baseline", "figures", "correction"];
        let other = self.study.setting_at(point, protocol, OTHER_PROTOCOL);
        let keys = self.attributes.keys(Mix {
            main: &self.study.protocols[protocol].name.value,
            other: other.map(|setting| setting.value),
        });
        let mut settings = self.study.resolve_settings(point, protocol, |setting| {
            if setting.key.starts_with("ns3::") {
                return Ok(setting.key.to_owned());
            }
            let (attributes, misplaced) = match setting.scope {
                Scope::Own => (&keys, &["label", "runs"][..]),
                _ => (&self.attribute_keys, &AT_THE_TOP[..]),
            };
            let known = self.flag_names.iter().chain(attributes).map(String::as_str);
            let known: Vec<&str> = known.chain(misplaced.iter().copied()).collect();
            let name = choose(setting.key, &known, "flag or attribute")?;
            ensure!(
                !AT_THE_TOP.contains(&name),
                "{name} belongs at the top of the file"
            );
            Ok(name.to_owned())
        })?;
        // A shared attribute reaches the protocols that have it.
        settings.retain(|name, _| self.is_flag(name) || keys.contains(name));
        Ok(settings)
    }

    fn is_flag(&self, name: &str) -> bool {
        name.starts_with("ns3::") || self.flag_names.iter().any(|flag| flag == name)
    }

    fn command_line(&self, settings: &Settings, protocol: usize) -> Vec<String> {
        let main = &self.study.protocols[protocol].name.value;
        let other = settings
            .get(OTHER_PROTOCOL)
            .map(|entry| entry.value.as_str());
        let mix = Mix { main, other };
        let flags = |(name, entry): (&String, &Entry<String>)| match self.is_flag(name) {
            true if name == OTHER_PROTOCOL => {
                vec![format!("--{name}={}", self.names.of(&entry.value))]
            }
            true => vec![format!("--{name}={}", entry.value)],
            false => {
                (self.attributes).flags(mix, name, &entry.value, |key| settings.contains_key(key))
            }
        };
        let first = format!("--protocol={}", self.names.of(main));
        std::iter::once(first)
            .chain(settings.iter().flat_map(flags))
            .chain(self.names.flag([main.as_str()].into_iter().chain(other)))
            .collect()
    }

    /// With the seconds in a step of the series that the study asks for.
    fn flags(&mut self, point: usize, protocol: usize) -> Result<(Vec<String>, f64)> {
        let mut settings = self.settings(point, protocol)?;
        let written = settings.clone();
        if let Some(entry) = settings.get_mut(LIBRARY) {
            let (study, folder) = (self.study, self.scratch.path());
            entry.value = (self.libraries).import(study, &entry.value, entry.line, folder)?;
        }
        self.files.import(&mut settings)?;
        let checked = self.check(&settings, protocol).map_err(|error| {
            let line = self.line_to_blame(&settings, protocol, &error);
            self.refusal(line, protocol, &error)
        })?;
        let grid = Grid::new(checked.number(BIN)?, checked.number("stop")?);
        self.sizes.insert((point, protocol), size_of_run(&checked));
        self.note_effects(&written, &settings, point, &checked)?;
        self.fit_steps(&mut settings, protocol, grid)?;
        Ok((self.command_line(&settings, protocol), grid.step))
    }

    fn check(&self, settings: &Settings, protocol: usize) -> Result<Checked> {
        let flags = self.command_line(settings, protocol);
        self.program.check(&flags, self.scratch.path())
    }

    /// Shortens the runs' steps until each phase consists of whole ones.
    fn fit_steps(&self, settings: &mut Settings, protocol: usize, mut grid: Grid) -> Result<()> {
        let study = self.study;
        for (name, phase) in &study.phases {
            if grid.fits(*phase) {
                continue;
            }
            grid = grid.refined(*phase);
            let line = study.phase_lines.get(name).copied().unwrap_or(1);
            let (key, value) = (BIN.to_owned(), grid.step.to_string());
            settings.insert(key.clone(), Entry { key, value, line });
            self.check(settings, protocol).map_err(|error| {
                let error = self.refusal(line, protocol, &error);
                let [from, to] = [phase[0].floor(), phase[1].ceil()];
                anyhow!(
                    "{error}. The phase {name} needs steps of {} s; give it and bin rounder times, such as {name} = [{from}, {to}]",
                    grid.step
                )
            })?;
        }
        Ok(())
    }

    /// That of the last setting without which the simulator accepts the rest. If there are several
    /// faults, that of the last without which it refuses in another way. Else the protocol's.
    fn line_to_blame(&self, settings: &Settings, protocol: usize, error: &Error) -> usize {
        let suspects = settings.iter().filter_map(|(name, entry)| {
            let mut rest = settings.clone();
            rest.remove(name);
            match self.check(&rest, protocol) {
                Err(other) if other.to_string() == error.to_string() => None,
                answer => Some((answer.is_ok(), entry.line)),
            }
        });
        let own = self.study.protocols[protocol].name.line;
        suspects.max().map_or(own, |(_, line)| line)
    }

    fn refusal(&self, line: usize, protocol: usize, error: &Error) -> Error {
        let label = &self.study.protocols[protocol].label;
        anyhow!("{}: for {label}: {error}", self.study.place(line))
    }

    /// Tells `effects` what became of each setting, and passes the other warnings on.
    fn note_effects(
        &mut self,
        written: &Settings,
        given: &Settings,
        point: usize,
        checked: &Checked,
    ) -> Result<()> {
        // An attribute that is idle on some nodes may act on the others.
        let is_mixed = written.keys().any(|name| name.starts_with("other"));
        let mut noted = BTreeSet::new();
        for (name, entry) in written {
            let is_attribute = !is_mixed && !self.is_flag(name);
            let found = checked.idle.iter().find(|(full, _)| {
                let is_its = !written.contains_key(*full) && full.ends_with(&format!("::{name}"));
                *full == name || is_attribute && is_its
            });
            noted.extend(found.map(|(full, _)| full.as_str()));
            let mut idle = found.map(|(_, idle)| idle.clone());
            let attribute = name.rsplit_once("::").map(|(_, attribute)| attribute);
            if attribute.is_some_and(|name| written.contains_key(name)) {
                idle = idle.and(Some(Idle {
                    reason: "since the attribute of that name wins over it".to_owned(),
                    overridden: false,
                }));
            }
            self.effects.note(self.study, entry, point, idle)?;
        }
        // An idle flag that the study does not have stands for a file.
        let is_noted = |name: &str| noted.contains(name) || given.contains_key(name);
        let is_repeated = |line: &&String| {
            (checked.idle.iter()).any(|(name, idle)| is_noted(name) && idle.is_told_in(line, name))
        };
        let others = checked.warnings.iter().filter(|line| !is_repeated(line));
        self.warnings.extend(others.cloned());
        Ok(())
    }
}
