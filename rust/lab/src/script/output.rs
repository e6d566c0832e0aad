//! What one run of a script gave, and the figures that a study makes of it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::flow_monitor::{self, Monitored};
use super::number::{Quantity, measure, name_and_unit};
use super::reading::Reading;
use super::{LOGS, Launch, PRINTED, Rows, Script, json, table};
use crate::metrics::{COSTS, Flow, Metrics};
use crate::text::{MEBIBYTE, Stream, hint};

const LARGEST_TEXT: u64 = 256 * MEBIBYTE;
const MOST_NUMBERS: usize = 1_000_000;
const MOST_FIGURES: usize = 200;

/// A name, and a value or none for every row.
type Column = (String, Vec<Option<f64>>);

/// The unit in which a study first met each figure, with that unit's size.
#[derive(Default)]
pub struct Units(BTreeMap<(String, Quantity), (String, f64)>);

/// It is stored before ports are chosen and rows are summed, so a change in those costs no run.
#[derive(Default, Serialize, Deserialize)]
pub struct Output {
    /// As the names of the program's libraries tell it.
    pub ns3_version: Option<String>,
    /// Nothing, if there was no XML.
    monitored: Option<Vec<Monitored>>,
    columns: Vec<Column>,
    /// Examples of what has numbers, and gave no figure.
    #[serde(default)]
    pub unread: Vec<String>,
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
            let is_printed = name.eq_ignore_ascii_case(PRINTED);
            let reading = if is_printed {
                read_printed(folder, &launch.columns)
            } else {
                let stream = Stream::open(&find(folder, name)?)?;
                if stream.start().trim_start().starts_with('<') {
                    ensure!(output.monitored.is_none(), "{name} is a second XML file");
                    let monitored = flow_monitor::read(stream).with_context(|| name.clone())?;
                    output.monitored = Some(monitored);
                    continue;
                }
                read_text(&stream.into_text(LARGEST_TEXT)?, &launch.columns, false)
            };
            let found = reading.and_then(|reading| {
                check_found(&reading, &launch.columns)?;
                let unread = reading.unread.iter().map(|each| format!("{name}: {each}"));
                output.unread.extend(unread);
                reading.into_rows()
            });
            let place = if is_printed {
                "in what it printed"
            } else {
                name
            };
            rows.extend(found.with_context(|| place.to_owned())?);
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

    /// With 900us and 12.5ms in one column, and in the unit that the study's other runs have.
    fn columns_in(&self, units: &mut Units) -> Vec<Column> {
        let mut columns: Vec<Column> = Vec::new();
        for (mut name, mut values) in self.columns.iter().cloned() {
            let (bare, unit) = name_and_unit(&name);
            if let Some((quantity, size)) = measure(unit) {
                let first = units.0.entry((bare.to_owned(), quantity));
                let (common, common_size) = first.or_insert((name.clone(), size));
                if size != *common_size {
                    for value in values.iter_mut().flatten() {
                        *value = *value * size / *common_size;
                    }
                }
                name.clone_from(common);
            }
            match columns.iter_mut().find(|(known, _)| *known == name) {
                Some((_, known)) => {
                    for (known, value) in known.iter_mut().zip(values) {
                        *known = known.or(value);
                    }
                }
                None => columns.push((name, values)),
            }
        }
        columns
    }

    /// As a study asks for them.
    pub fn figures(&self, script: &Script, units: &mut Units) -> Figures {
        let columns = self.columns_in(units);
        let mut figures = Figures::default();
        if let Some(monitored) = &self.monitored {
            let data = flow_monitor::data_flows(monitored, script);
            figures.totals = flow_monitor::metrics(&data);
            figures.flows = data.iter().map(|flow| flow.figures()).collect();
            if data.is_empty() {
                figures.warnings.push("In some runs FlowMonitor saw no flow of data, so they lack its figures. It sees neither broadcasts, nor DSR's packets, nor packets with no route at their source; see also dataPorts.".to_owned());
            }
        }
        let names = || columns.iter().map(|(name, _)| name.as_str());
        let is_time = |name: &str| script.time.iter().any(|time| is_called(name, time));
        let times = columns
            .iter()
            .find(|(name, values)| is_time(name) && values.iter().any(Option::is_some));
        let unit = times.and_then(|(name, _)| measure(name_and_unit(name).1));
        let millis = unit.map_or(1000.0, |(_, nanos)| nanos / 1e6);
        for name in script.time.iter().chain(script.rows_of.keys()) {
            if !names().any(|known| is_called(known, name)) {
                figures.warnings.push(format!(
                    "[script] names the column {name}, which some runs lack{}.",
                    hint(name, names())
                ));
            }
        }
        for (column, values) in columns.iter().filter(|(name, _)| !is_time(name)) {
            let is_taken = COSTS.contains(&column.as_str())
                || self.monitored.is_some() && flow_monitor::FIGURES.contains(&column.as_str());
            let name = format!("{}{column}", if is_taken { "script." } else { "" });
            let own = script
                .rows_of
                .iter()
                .find(|(key, _)| is_called(column, key));
            let rows = own.map(|(_, rows)| *rows).or(script.rows);
            let known: Vec<f64> = values.iter().flatten().copied().collect();
            if rows.is_none() && known.iter().any(|value| *value != known[0]) {
                figures.warnings.push("The script gave several rows in a run, and a figure is their mean. Set rows = \"mean\", \"sum\" or \"last\" under [script].".to_owned());
            }
            if matches!(rows, Some(Rows::Sum)) && times.is_none() && ends_in_total(&known) {
                figures.warnings.push(format!("In some runs the last row of {name} is the sum of the others. If it is their total, the figure is doubled."));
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
                        .entry((time * millis).round() as u64)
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

/// A study may name a column with or without its unit.
fn is_called(column: &str, name: &str) -> bool {
    column.eq_ignore_ascii_case(name) || name_and_unit(column).0.eq_ignore_ascii_case(name)
}

/// Finds a row of totals whatever its label. Rows that are numbered 1, 2 and 3 have none.
fn ends_in_total(values: &[f64]) -> bool {
    values.split_last().is_some_and(|(last, others)| {
        let is_sum = (others.iter().sum::<f64>() - last).abs() < 1e-5 * last;
        is_sum && *last != 3.0 && others.iter().filter(|value| **value != 0.0).count() > 1
    })
}

fn read_text(text: &str, columns: &[String], is_printed: bool) -> Result<Reading> {
    let objects = match columns {
        [] => json::read(text)?,
        _ => Reading::default(),
    };
    if !objects.is_empty() {
        return Ok(objects);
    }
    let mut table = table::read(text, columns, is_printed)?;
    table.unread.extend(objects.unread);
    Ok(table)
}

fn check_found(reading: &Reading, columns: &[String]) -> Result<()> {
    ensure!(
        !reading.is_empty(),
        "there is no JSON object with numbers, and no table of numbers {}",
        match columns.len() {
            0 => "under a heading; see `results` and `columns` of [script]".to_owned(),
            count => format!("with the {count} `columns` of [script]"),
        }
    );
    Ok(())
}

/// `NS_LOG_UNCOND` prints to standard error, so that is read if standard output has no figures.
fn read_printed(folder: &Path, columns: &[String]) -> Result<Reading> {
    let read = |log: &str| {
        let mut text = String::new();
        let mut stream = Stream::open(&folder.join(log))?;
        stream.check_size(LARGEST_TEXT)?;
        std::io::Read::read_to_string(&mut stream, &mut text)?;
        read_text(&text, columns, true)
    };
    match read(LOGS[0])? {
        reading if reading.is_empty() => read(LOGS[1]),
        reading => Ok(reading),
    }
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
