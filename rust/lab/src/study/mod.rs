//! The study file, checked as far as is possible without the simulator.

mod field;
mod new;
pub(crate) mod phases;
mod runs;
mod script;
pub mod settings;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use manet_traces::text::{self, MEBIBYTE, choose, quoted};
use serde::{Deserialize, Serialize};
use toml_edit::{Document, Item};

use self::field::{Field, File, known, label, scalar, scalar_value};
use self::phases::Phases;

pub use self::new::write_first;
pub use self::runs::Precision;
pub(crate) use self::script::{PRINTED, is_inner};
pub use self::script::{Rows, Script};

pub(crate) const MOST_RUNS: usize = 200_000;
const MOST_PROTOCOLS: usize = 24;
const MOST_POINTS: usize = 1000;
/// In seconds. It is also the default for a script, which tells no progress.
const LONGEST_TIMEOUT: f64 = 1e7;
const KEYS: [&str; 14] = [
    "title",
    "runs",
    "scenario",
    "timeout",
    "baseline",
    "settings",
    "sweep",
    "protocol",
    "phases",
    "reduced",
    "script",
    "titles",
    "figures",
    "correction",
];
const REDUCED_KEYS: [&str; 4] = ["runs", "settings", "sweep", "phases"];

/// A key of the file with what it is given.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry<T> {
    /// As the user spelt it.
    pub key: String,
    /// Scalars are held as `manet-compare` is given them.
    pub value: T,
    /// Where it stands in the file.
    #[serde(skip)]
    pub line: usize,
}

/// One curve of the figures.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Protocol {
    /// What the report calls it.
    pub label: String,
    /// What `manet-compare` calls it. In the study of a script it is the program, with an empty
    /// key if that is the one of `[script]`.
    pub name: Entry<String>,
    /// Its attributes and flags, which win over the study's.
    pub settings: Vec<Entry<String>>,
}

impl Protocol {
    pub(crate) fn is_oracle(&self) -> bool {
        self.name.value.eq_ignore_ascii_case("oracle")
    }
}

/// Protocols times settings times runs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Study {
    /// The file that it was read from.
    #[serde(skip)]
    pub path: PathBuf,
    /// The report's heading.
    pub title: String,
    /// Run numbers, which pick all chance. With a precision, those of the first stage.
    pub runs: Vec<u32>,
    /// What decides how many more runs follow.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub precision: Option<Precision>,
    /// Whether a difference counts as real only after Holm's correction.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub holm: bool,
    /// The seconds after which a run that makes no progress is ended.
    pub timeout: f64,
    /// The protocol that the others are set against.
    pub baseline: usize,
    /// What all protocols share.
    pub settings: Vec<Entry<String>>,
    /// Every combination is run. The first is the figures' horizontal axis.
    pub sweep: Vec<Entry<Vec<String>>>,
    /// In the order of the file.
    pub protocols: Vec<Protocol>,
    /// Named spans of time, which get figures of their own.
    pub phases: Phases,
    /// Where each stands in the file.
    #[serde(skip)]
    pub phase_lines: BTreeMap<String, usize>,
    /// The user's own program, if that is run and not `manet-compare`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub script: Option<Script>,
    /// What the report calls figures and swept keys, such as `Speed, m/s`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub titles: BTreeMap<String, String>,
    /// Metrics that the report shows beside the usual ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub figures: Vec<String>,
}

impl Study {
    /// Reads a file. With `reduced`, its `[reduced]` table replaces what it names.
    pub fn read(path: &Path, reduced: bool) -> Result<Self> {
        Self::parse(path, &text::read(path, MEBIBYTE)?, reduced)
    }

    /// The same, for a text that stands for the file `path`.
    pub fn parse(path: &Path, text: &str, reduced: bool) -> Result<Self> {
        let file = File::new(path, text);
        let document = Document::parse(text)
            .map_err(|error| anyhow!("{}: {}", file.place(error.span()), error.message()))?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut study = Self {
            path: path.to_owned(),
            title: stem.replace(char::is_control, " "),
            timeout: 1800.0,
            ..Self::default()
        };
        let top = known(file.fields(document.as_table()), &KEYS)?;
        if let Some(field) = top.iter().find(|field| field.key == "script") {
            let script = Script::read(field)?;
            study
                .protocols
                .extend(script.shared_program().map(|name| Protocol {
                    label: file_name(&name.value),
                    name,
                    settings: Vec::new(),
                }));
            (study.script, study.timeout) = (Some(script), LONGEST_TIMEOUT);
        }
        study.apply(&top)?;
        if let Some(overlay) = top.iter().find(|field| field.key == "reduced") {
            let mut smaller = study.clone();
            smaller.apply(&known(overlay.fields()?, &REDUCED_KEYS)?)?;
            if reduced {
                study = smaller;
            }
        } else {
            ensure!(!reduced, "{}: it has no [reduced] table", path.display());
        }
        (study.check_size()).with_context(|| path.display().to_string())?;
        Ok(study)
    }

    fn apply(&mut self, fields: &[Field]) -> Result<()> {
        let mut settings = Vec::new();
        for field in fields {
            match field.key {
                "title" => self.title = field.value(label)?,
                "correction" => self.holm = field.value(is_holm)?,
                "timeout" => self.timeout = field.value(timeout)?,
                "scenario" => settings.push(field.entry(scalar)?),
                "settings" => settings.extend(field.entries(scalar)?),
                "sweep" => self.sweep = field.entries(swept_values)?,
                "protocol" => self.protocols = protocols(field, self.script.as_ref())?,
                "titles" => self.titles = by_key(field.entries(title)?),
                "figures" if self.script.is_some() => {
                    bail!("{}: a script's figures go under [script]", field.place())
                }
                "figures" => self.figures = field.value(script::list)?,
                "phases" if self.script.is_some() => {
                    bail!("{}: a script has no phases", field.place())
                }
                "phases" => {
                    for phase in field.entries(span)? {
                        self.phase_lines.insert(phase.key.clone(), phase.line);
                        self.phases.insert(phase.key, phase.value);
                    }
                }
                _ => {}
            }
        }
        let is_replaced = |key: &str| settings.iter().any(|new| new.key.eq_ignore_ascii_case(key));
        self.settings.retain(|old| !is_replaced(&old.key));
        self.settings.extend(settings);
        if let Some(field) = fields.iter().find(|field| field.key == "runs") {
            (self.runs, self.precision) = runs::read(field, self.protocols.len())?;
        }
        if let Some(field) = fields.iter().find(|field| field.key == "baseline") {
            self.baseline = field.value(|item| self.protocol_labelled(&scalar(item)?))?;
        }
        Ok(())
    }

    fn check_size(&self) -> Result<()> {
        ensure!(
            !self.protocols.is_empty(),
            "it needs {}",
            match self.script {
                Some(_) => "a `program` under [script]",
                None => "a [[protocol]] with a name",
            }
        );
        ensure!(
            !self.runs.is_empty(),
            "it needs `runs` at its top, such as runs = 5"
        );
        let points = self.point_count();
        ensure!(
            points <= MOST_POINTS,
            "the sweep has {points} points; the limit is {MOST_POINTS}"
        );
        let runs = points * self.protocols.len() * self.most_runs();
        ensure!(
            runs <= MOST_RUNS,
            "it has {}{runs} runs; the limit is {MOST_RUNS}",
            self.precision.as_ref().map_or("", |_| "up to ")
        );
        Ok(())
    }

    /// How many combinations of swept values there are. With no sweep, there is one.
    pub fn point_count(&self) -> usize {
        self.sweep
            .iter()
            .fold(1, |count, axis| count.saturating_mul(axis.value.len()))
    }

    /// Each point with each protocol.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> {
        let protocols = |point| (0..self.protocols.len()).map(move |protocol| (point, protocol));
        (0..self.point_count()).flat_map(protocols)
    }

    /// The swept values of a point. The first axis changes fastest.
    pub fn values_at(&self, mut point: usize) -> Vec<&str> {
        let mut values = Vec::new();
        for axis in &self.sweep {
            values.push(axis.value[point % axis.value.len()].as_str());
            point /= axis.value.len();
        }
        values
    }

    /// Such as `nodes = 50, maxSpeed = 5`, without the first `skip` axes.
    pub fn describe(&self, point: usize, skip: usize) -> String {
        let pairs = self.sweep.iter().zip(self.values_at(point)).skip(skip);
        pairs
            .map(|(axis, value)| format!("{} = {value}", axis.key))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The index of the protocol with a label.
    pub fn protocol_labelled(&self, label: &str) -> Result<usize> {
        let labels: Vec<&str> = self
            .protocols
            .iter()
            .map(|each| each.label.as_str())
            .collect();
        let label = choose(label, &labels, "protocol labelled")?;
        Ok(labels.iter().take_while(|each| **each != label).count())
    }

    /// A file that the study names.
    pub fn beside(&self, path: &str) -> PathBuf {
        self.path.with_file_name("").join(path)
    }

    /// A line of the file, for a message.
    pub fn place(&self, line: usize) -> String {
        format!("{}:{line}", self.path.display())
    }
}

fn protocols(field: &Field, script: Option<&Script>) -> Result<Vec<Protocol>> {
    let (place, tables) = (field.place(), field.item.as_array_of_tables());
    let tables =
        tables.with_context(|| format!("{place}: begin each protocol with [[protocol]]"))?;
    ensure!(
        tables.len() <= MOST_PROTOCOLS,
        "{place}: the limit is {MOST_PROTOCOLS} protocols"
    );
    let mut protocols: Vec<Protocol> = Vec::new();
    for table in tables {
        let place = field.file.place(table.span());
        let (mut name, mut given_label, mut settings) = (None, None, Vec::new());
        for field in field.file.fields(table) {
            match field.key.to_ascii_lowercase().as_str() {
                "name" if script.is_none() => name = Some(field.entry(scalar)?),
                "program" if script.is_some() => name = Some(field.entry(scalar)?),
                "label" => given_label = Some(field.value(label)?),
                _ => settings.push(field.entry(scalar)?),
            }
        }
        let name = name.or_else(|| script?.shared_program());
        let name = name.with_context(|| match script {
            Some(_) => format!("{place}: a protocol needs a program, here or under [script]"),
            None => format!("{place}: a protocol needs a name, such as name = \"aodv\""),
        })?;
        let label = given_label.unwrap_or_else(|| match script {
            Some(_) if name.key.is_empty() && !settings.is_empty() => {
                default_label("", &settings).trim().to_owned()
            }
            Some(_) => default_label(&file_name(&name.value), &settings),
            None => default_label(&name.value, &settings),
        });
        ensure!(
            protocols.iter().all(|other| other.label != label),
            "{place}: two protocols are labelled {}",
            quoted(&label)
        );
        protocols.push(Protocol {
            label,
            name,
            settings,
        });
    }
    Ok(protocols)
}

fn by_key<T>(entries: Vec<Entry<T>>) -> BTreeMap<String, T> {
    entries.into_iter().map(|it| (it.key, it.value)).collect()
}

fn title(item: &Item) -> Result<String> {
    let Some(table) = item.as_table_like() else {
        return label(item);
    };
    let mut parts = BTreeMap::new();
    for (key, value) in table.iter() {
        parts.insert(choose(key, &["title", "unit"], "key")?, label(value)?);
    }
    ensure!(parts.contains_key("title"), "it needs a title");
    Ok(parts.into_values().collect::<Vec<_>>().join(", "))
}

pub(crate) fn file_name(path: &str) -> String {
    path.rsplit('/').next().unwrap_or(path).to_owned()
}

fn default_label(name: &str, settings: &[Entry<String>]) -> String {
    settings.iter().fold(name.to_owned(), |label, each| {
        format!("{label} {}={}", each.key, each.value)
    })
}

fn swept_values(item: &Item) -> Result<Vec<String>> {
    let list = item.as_array().filter(|list| !list.is_empty());
    let list = list.context("it must be a list of values, such as [1, 5, 10]")?;
    let values: Vec<String> = list
        .iter()
        .map(|each| scalar_value(Some(each)))
        .collect::<Result<_>>()?;
    check_distinct(&values)?;
    Ok(values)
}

fn check_distinct<T: Ord + std::fmt::Display>(values: &[T]) -> Result<()> {
    let mut seen = BTreeSet::new();
    match values.iter().find(|value| !seen.insert(*value)) {
        Some(value) => bail!("{value} is given twice"),
        None => Ok(()),
    }
}

fn is_holm(item: &Item) -> Result<bool> {
    let correction = choose(&scalar(item)?, &["none", "holm"], "correction");
    Ok(correction.context("it must be \"holm\" or \"none\"")? == "holm")
}

fn timeout(item: &Item) -> Result<f64> {
    let seconds = scalar(item)?
        .parse()
        .ok()
        .filter(|seconds| (0.1..=LONGEST_TIMEOUT).contains(seconds));
    seconds.context("it must be a number of seconds from 0.1 to 10000000")
}

fn span(item: &Item) -> Result<[f64; 2]> {
    let times: Option<Vec<f64>> = swept_values(item)?
        .iter()
        .map(|time| time.parse().ok())
        .collect();
    match times.as_deref() {
        Some(&[from, to]) if 0.0 <= from && from < to && to.is_finite() => Ok([from, to]),
        _ => bail!("it must be [from, to], in seconds"),
    }
}
