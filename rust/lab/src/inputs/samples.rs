//! Tracks from places that were noted at some times, as tables and SUMO give them.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use super::degrees::Map;
use super::track::{Place, Track};
use super::{MOST_PLACES, bounds, check_node_count, name_order, node_name};

/// Each takes 40 bytes.
/// Loggers do not start and stop at the same instant. In seconds.
const SLACK: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Sample {
    pub time: f64,
    pub place: Place,
    pub line: u64,
}

#[derive(Default)]
pub struct Samples {
    /// By name, and by whether it is one of SUMO's persons, which may share a vehicle's name.
    nodes: BTreeMap<(String, bool), Vec<Sample>>,
    count: usize,
    /// The times at which the file lists all that are present, if its format does so.
    steps: Vec<f64>,
}

impl Samples {
    pub fn add(&mut self, name: String, is_person: bool, sample: Sample) -> Result<()> {
        self.nodes
            .entry((name, is_person))
            .or_default()
            .push(sample);
        self.count += 1;
        ensure!(
            self.count <= MOST_PLACES,
            "the limit is {MOST_PLACES} places"
        );
        check_node_count(self.nodes.len())
    }

    pub fn add_step(&mut self, time: f64) {
        if self.steps.last() != Some(&time) {
            self.steps.push(time);
        }
    }

    pub fn count_from_earliest(&mut self) {
        let times = self.nodes.values().flatten().map(|sample| sample.time);
        let (earliest, _) = bounds(times.chain(self.steps.iter().copied()));
        let times = self
            .nodes
            .values_mut()
            .flatten()
            .map(|sample| &mut sample.time);
        for time in times.chain(&mut self.steps) {
            *time = ((*time - earliest) * 1e6).round() / 1e6;
        }
    }

    /// Turns longitude and latitude into metres from where the first node begins.
    pub fn project(&mut self, file: &str) -> Result<()> {
        let first = self
            .nodes
            .iter()
            .min_by_key(|((name, _), _)| name_order(name));
        let first =
            first.and_then(|(_, samples)| samples.iter().min_by(|a, b| a.time.total_cmp(&b.time)));
        let Some(&Sample { place, line, .. }) = first else {
            return Ok(());
        };
        let map = Map::around(place).with_context(|| format!("{file}:{line}"))?;
        for sample in self.nodes.values_mut().flatten() {
            let line = sample.line;
            sample.place = map
                .project(sample.place)
                .with_context(|| format!("{file}:{line}"))?;
        }
        Ok(())
    }

    /// Refuses two names that have the same `essence`.
    pub fn check_spellings(&self, file: &str, essence: impl Fn(&str) -> String) -> Result<()> {
        let mut spellings = BTreeMap::new();
        for ((name, is_person), samples) in &self.nodes {
            let line = samples[0].line;
            if let Some((other, other_line)) =
                spellings.insert((essence(name), is_person), (name, line))
            {
                bail!(
                    "{file}:{line}: is {name:?} the {other:?} of line {other_line}? Spell one node one way, and two nodes more differently"
                );
            }
        }
        Ok(())
    }

    pub fn into_tracks(mut self, file: &str) -> Result<Vec<(String, Track)>> {
        self.steps.sort_by(f64::total_cmp);
        self.steps.dedup();
        let mut tracks: BTreeMap<String, Track> = BTreeMap::new();
        let (persons, others): (Vec<_>, Vec<_>) = self
            .nodes
            .into_iter()
            .partition(|((_, is_person), _)| *is_person);
        for ((name, _), mut samples) in others.into_iter().chain(persons) {
            let mut name = node_name(&name);
            while tracks.contains_key(&name) {
                name.insert_str(0, "person:");
            }
            samples.sort_by(|a, b| a.time.total_cmp(&b.time));
            for pair in samples.windows(2) {
                let (before, Sample { time, place, line }) = (pair[0], pair[1]);
                ensure!(
                    before.time < time || before.place == place,
                    "{file}:{line}: line {} has node {name} in another place at {time} s",
                    before.line
                );
            }
            let mut track = Track::through(
                samples
                    .iter()
                    .map(|sample| (sample.time, sample.place))
                    .collect(),
            );
            track.absences = absences(&samples, &self.steps);
            tracks.insert(name, track);
        }
        Ok(tracks.into_iter().collect())
    }
}

/// A node is away before its first sample, and after any sample that the next step does not follow up.
fn absences(samples: &[Sample], steps: &[f64]) -> Vec<(f64, f64)> {
    if steps.is_empty() {
        return Vec::new();
    }
    let times = || samples.iter().map(|sample| sample.time);
    let gaps = times()
        .zip(times().skip(1).chain([f64::INFINITY]))
        .filter(|(from, until)| {
            let next = steps.get(steps.partition_point(|step| step <= from));
            next.is_some_and(|step| step < until)
        });
    std::iter::once((f64::NEG_INFINITY, samples[0].time))
        .chain(gaps)
        .collect()
}

/// For formats that cannot say who is present: a warning if some node's times do not cover the `whole`.
pub fn doubt_about_presence<'a>(
    spans: impl IntoIterator<Item = (&'a str, (f64, f64))>,
    whole: (f64, f64),
) -> Option<String> {
    let mut partial = spans
        .into_iter()
        .filter(|(_, (first, last))| first - whole.0 > SLACK || whole.1 - last > SLACK);
    let (name, (first, last)) = partial.next()?;
    let others = match partial.count() {
        0 => String::new(),
        count => format!(" (and {count} more for only a part)"),
    };
    Some(format!(
        "node {name} is listed only from {first} to {last} s{others}; this format cannot say that a node is absent, so it stands still, sends and relays before and after; SUMO's FCD output can"
    ))
}
