//! Turns the study of a script into a plan, and checks every flag's name before any run starts.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::flags::Flags;
use super::{Input, Launch, Script};
use crate::inputs::warn;
use crate::plan::Plan;
use crate::program::{Program, digest_of_file};
use crate::study::{Entry, Protocol, Study};

/// The plan, and the first protocol's program with the others as its variants. `named` stands in
/// for the `program` of `[script]`.
pub fn resolve(study: &Study, script: &Script, named: Option<&Path>) -> Result<(Plan, Program)> {
    let inputs = inputs(study, script)?;
    let mut programs: Vec<Program> = Vec::new();
    let mut launches = Vec::new();
    let mut cells = vec![Vec::new(); study.point_count()];
    let is_shared = |protocol: &Protocol| protocol.name.key.is_empty();
    ensure!(
        named.is_none() || study.protocols.iter().any(is_shared),
        "--program has no effect, since every protocol names its own program"
    );
    for protocol in &study.protocols {
        let path = match named.filter(|_| is_shared(protocol)) {
            Some(named) => named.to_owned(),
            None => beside(study, &protocol.name.value),
        };
        let place = study.place(protocol.name.line);
        let path = executable(&path).with_context(|| place.clone())?;
        if programs.iter().all(|program| program.path != path) {
            programs.push(Program::open(&path)?);
        }
        let program = programs.iter().find(|program| program.path == path);
        let known = script.check_flags.then(|| Flags::of(&path, &inputs));
        let mut known = known.transpose().context(place)?;
        let mut spelling = |key: &str, line: usize| {
            let key = key.trim_start_matches('-');
            let name = known
                .as_mut()
                .map_or(Ok(key.to_owned()), |known| known.spelling(key));
            name.with_context(|| study.place(line))
        };
        let run_flag = spelling(&script.run_flag, script.line)?;
        for (point, cells) in cells.iter_mut().enumerate() {
            cells.push(flags(study, point, protocol, &run_flag, &mut spelling)?);
        }
        launches.push(Launch {
            name: protocol.name.value.clone(),
            build: program.expect("it was just opened").build.clone(),
            program: path.clone(),
            run_flag,
            inputs: inputs.clone(),
            results: script.results.clone(),
            columns: script.columns.clone(),
            keep: script.keep,
        });
    }
    warn(&warnings_of_files(study, script, &cells));
    let program = programs.remove(0).with_variants(programs);
    let plan = Plan {
        launches,
        ..Plan::new(study, &program, cells)
    };
    Ok((plan, program))
}

fn beside(study: &Study, path: &str) -> PathBuf {
    study.path.with_file_name("").join(path)
}

fn executable(path: &Path) -> Result<PathBuf> {
    let real = path.canonicalize();
    let real = real.with_context(|| format!("cannot find the program {}", path.display()))?;
    ensure!(
        real.is_file() && rustix::fs::access(&real, rustix::fs::Access::EXEC_OK).is_ok(),
        "{} cannot be run; name the built program, such as build/scratch/ns3.37-mine-default",
        path.display()
    );
    Ok(real)
}

fn inputs(study: &Study, script: &Script) -> Result<Vec<Input>> {
    let input = |name: &String| {
        let source = std::path::absolute(beside(study, name))?;
        Ok(Input {
            name: name.clone(),
            digest: digest_of_file(&source).with_context(|| study.place(script.line))?,
            source,
        })
    };
    script.inputs.iter().map(input).collect()
}

/// The command line of a protocol at a point, without the run number.
fn flags(
    study: &Study,
    point: usize,
    protocol: &Protocol,
    run_flag: &str,
    spelling: &mut dyn FnMut(&str, usize) -> Result<String>,
) -> Result<Vec<String>> {
    let swept = study.sweep.iter().zip(study.values_at(point));
    let swept = swept.map(|(axis, value)| Entry {
        key: axis.key.clone(),
        value: value.to_owned(),
        line: axis.line,
    });
    let shared = study.settings.iter().cloned().chain(swept).collect();
    let mut values = BTreeMap::new();
    for entries in [&shared, &protocol.settings] {
        let mut lines = BTreeMap::new();
        for Entry { key, value, line } in entries {
            let (name, place) = (spelling(key, *line)?, study.place(*line));
            ensure!(
                name != run_flag,
                "{place}: {name} takes the run number; list the numbers in `runs`"
            );
            if let Some(other) = lines.insert(name.clone(), line) {
                bail!("{place}: {name} is also set on line {other}");
            }
            values.insert(name, value.clone());
        }
    }
    let flag = |(name, value)| format!("--{name}={value}");
    Ok(values.into_iter().map(flag).collect())
}

/// A script that does not find its trace may go on without it, and say nothing.
fn warnings_of_files(study: &Study, script: &Script, cells: &[Vec<Vec<String>>]) -> Vec<String> {
    let flags: BTreeSet<&String> = cells.iter().flatten().flatten().collect();
    let warning = |flag: &String| {
        let (_, value) = flag.split_once('=')?;
        let mut named = script.inputs.iter().chain(&script.results);
        let is_named = named.any(|name| name == value.trim_start_matches("./"));
        (!is_named && beside(study, value).is_file()).then(|| match value.starts_with('/') {
            true => format!("{flag} names a file that all runs share, and a change in it will not be noticed; if it is read, put it beside the study and in `inputs`"),
            false => format!("{flag} names a file that the runs will not find in their folders; if it is read, list it in `inputs`"),
        })
    };
    flags.into_iter().filter_map(warning).collect()
}
