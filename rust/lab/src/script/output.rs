//! What one run of a script gave, and the figures that a study makes of it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::flow_monitor::{self, Monitored};
use super::{LOGS, Launch, PRINTED, Row, Rows, Script, json, table};
use crate::metrics::{COSTS, Flow, Metrics};
use crate::text::{MEBIBYTE, Stream, hint};

const LARGEST_TEXT: u64 = 256 * MEBIBYTE;
const MOST_NUMBERS: usize = 1_000_000;
const MOST_FIGURES: usize = 200;

/// It is stored before ports are chosen and rows are summed, so a change in those costs no run.
#[derive(Default, Serialize, Deserialize)]
pub struct Output {
    /// As the names of the program's libraries tell it.
    pub ns3_version: Option<String>,
    /// Nothing, if there was no XML.
    monitored: Option<Vec<Monitored>>,
    /// Each has a value or none for every row.
    columns: Vec<(String, Vec<Option<f64>>)>,
}

/// One run's part in a report.
#[derive(Default)]
pub struct Figures {
    /// Of the whole run.
    pub totals: Metrics,
    /// The names of those that are the script's own and not FlowMonitor's, in its order.
    pub own: Vec<String>,
    /// By the time in milliseconds.
    pub steps: BTreeMap<u64, Metrics>,
    /// FlowMonitor's flows of data.
    pub flows: Vec<Flow>,
    /// What the reader must be told.
    pub warnings: Vec<String>,
}

impl Output {
    /// From the folder in which the run took place.
    pub fn read(folder: &Path, launch: &Launch) -> Result<Self> {
        let (mut output, mut rows) = (Self::default(), Vec::new());
        for name in &launch.results {
            if name.eq_ignore_ascii_case(PRINTED) {
                rows.extend(printed_rows(folder, &launch.columns).context("in what it printed")?);
                continue;
            }
            let stream = Stream::open(&find(folder, name)?)?;
            if stream.start().trim_start().starts_with('<') {
                ensure!(output.monitored.is_none(), "{name} is a second XML file");
                output.monitored = Some(flow_monitor::read(stream).with_context(|| name.clone())?);
            } else {
                let found = rows_in(&stream.into_text(LARGEST_TEXT)?, &launch.columns, false);
                rows.extend(found.with_context(|| name.clone())?);
            }
        }
        let mut places = BTreeMap::new();
        for (index, row) in rows.iter().enumerate() {
            for (name, value) in row {
                let place = *places.entry(name).or_insert(output.columns.len());
                if place == output.columns.len() {
                    ensure!(
                        place < MOST_FIGURES && (place + 1) * rows.len() <= MOST_NUMBERS,
                        "the limits of a run are {MOST_FIGURES} figures and {MOST_NUMBERS} numbers"
                    );
                    output.columns.push((name.clone(), vec![None; rows.len()]));
                }
                output.columns[place].1[index] = value.is_finite().then_some(*value);
            }
        }
        Ok(output)
    }

    /// As a study asks for them.
    pub fn figures(&self, script: &Script) -> Figures {
        let mut figures = Figures::default();
        if let Some(monitored) = &self.monitored {
            let data = flow_monitor::data_flows(monitored, script);
            figures.totals = flow_monitor::metrics(&data);
            figures.flows = data.iter().map(|flow| flow.figures()).collect();
            if data.is_empty() {
                figures.warnings.push("In some runs FlowMonitor saw no flow of data, so they lack its figures. It sees neither broadcasts, nor DSR's packets, nor packets with no route at their source; see also dataPorts.".to_owned());
            }
        }
        let names = || self.columns.iter().map(|(name, _)| name.as_str());
        let is_time = |name: &str| {
            script
                .time
                .as_ref()
                .is_some_and(|time| time.eq_ignore_ascii_case(name))
        };
        let times = self.columns.iter().find(|(name, _)| is_time(name));
        for name in script.time.iter().chain(script.rows_of.keys()) {
            if !names().any(|known| known.eq_ignore_ascii_case(name)) {
                figures.warnings.push(format!(
                    "[script] names the column {name}, which some runs lack{}.",
                    hint(name, names())
                ));
            }
        }
        for (column, values) in self.columns.iter().filter(|(name, _)| !is_time(name)) {
            let is_taken = COSTS.contains(&column.as_str())
                || self.monitored.is_some() && flow_monitor::FIGURES.contains(&column.as_str());
            let name = format!("{}{column}", if is_taken { "script." } else { "" });
            let own = script
                .rows_of
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(column));
            let rows = own.map(|(_, rows)| *rows).or(script.rows);
            let known: Vec<f64> = values.iter().flatten().copied().collect();
            if rows.is_none() && known.iter().any(|value| *value != known[0]) {
                figures.warnings.push("The script gave several rows in a run, and a figure is their mean. Set rows = \"mean\", \"sum\" or \"last\" under [script].".to_owned());
            }
            if let Some(&last) = known.last() {
                let sum: f64 = known.iter().sum();
                let total = match rows.unwrap_or(Rows::Mean) {
                    Rows::Mean => sum / known.len() as f64,
                    Rows::Sum => sum,
                    Rows::Last => last,
                };
                figures.totals.insert(name.clone(), total);
            }
            for (time, value) in times.iter().flat_map(|(_, times)| times).zip(values) {
                if let (Some(time), Some(value)) = (time, value) {
                    let step = figures
                        .steps
                        .entry((time * 1000.0).round() as u64)
                        .or_default();
                    if step.insert(name.clone(), *value).is_some() {
                        figures.warnings.push("Several rows of a run have the same time, and the figures over time show the last.".to_owned());
                    }
                }
            }
            figures.own.push(name);
        }
        figures
    }
}

fn rows_in(text: &str, columns: &[String], is_printed: bool) -> Result<Vec<Row>> {
    let mut rows = match columns {
        [] => json::rows(text),
        _ => Vec::new(),
    };
    if let Some(fault) = json::fault(text).filter(|_| columns.is_empty()) {
        bail!(fault);
    }
    if rows.is_empty() {
        rows = table::rows(text, columns, is_printed)?;
    }
    ensure!(
        !rows.is_empty(),
        "there is no JSON object with numbers, and no table of numbers {}",
        match columns.len() {
            0 => "under a heading; see `results` and `columns` of [script]".to_owned(),
            count => format!("with the {count} `columns` of [script]"),
        }
    );
    Ok(rows)
}

/// `NS_LOG_UNCOND` prints to standard error, so that is read if standard output has no figures.
fn printed_rows(folder: &Path, columns: &[String]) -> Result<Vec<Row>> {
    let rows = |log: &str| {
        let mut text = String::new();
        let mut stream = Stream::open(&folder.join(log))?;
        stream.check_size(LARGEST_TEXT)?;
        std::io::Read::read_to_string(&mut stream, &mut text)?;
        rows_in(&text, columns, true)
    };
    rows(LOGS[0]).or_else(|error| rows(LOGS[1]).map_err(|_| error))
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern == name;
    };
    name.strip_prefix(start).is_some_and(|name| {
        (0..=name.len()).any(|at| name.get(at..).is_some_and(|end| matches(rest, end)))
    })
}

/// The one file that fits a path, in whose last part `*` stands for any text.
fn find(folder: &Path, pattern: &str) -> Result<PathBuf> {
    let (within, wanted) = pattern.rsplit_once('/').unwrap_or(("", pattern));
    let entries = fs::read_dir(folder.join(within))
        .into_iter()
        .flatten()
        .flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    let names: BTreeSet<_> = names
        .filter(|name| !LOGS.contains(&name.as_str()))
        .collect();
    let (found, others): (Vec<_>, Vec<_>) = names
        .iter()
        .map(String::as_str)
        .partition(|name| matches(wanted, name));
    match found[..] {
        [name] => Ok(folder.join(within).join(name)),
        [] if others.is_empty() => bail!("it wrote no {pattern}, nor any other file there"),
        [] => bail!(
            "it wrote no {pattern}, but {}",
            others[..others.len().min(10)].join(", ")
        ),
        [first, second, ..] => bail!("both {first} and {second} fit {pattern}"),
    }
}
