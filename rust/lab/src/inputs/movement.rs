//! The movement of all nodes, from an ns-2 script or a table of places.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use unicode_normalization::UnicodeNormalization;

use super::table::{Column, Table};
use super::track::{Place, Track};
use super::{LARGEST_FILE, ParsedMovement, check_node_count, ns2};
use crate::text;

/// No simulation is longer, in seconds.
const LONGEST_RUN: f64 = 2e6;
const COLUMNS: [Column; 4] = [
    Column::name(&["node", "id", "nodeid", "vehicleid"]),
    Column::number(&["time", "t", "timesteptime"], &["s", "sec", "seconds"]),
    Column::number(&["x", "vehiclex"], &["m"]),
    Column::number(&["y", "vehicley"], &["m"]),
];

/// Nodes in the order of their names, which is their order in the simulation.
pub struct Movement {
    tracks: Vec<(String, Track)>,
    /// What the user should know about the reading.
    pub warning: Option<String>,
}

impl Movement {
    /// Reads a file of either format.
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, LARGEST_FILE)?;
        let file = path.display().to_string();
        let is_script = text
            .as_bytes()
            .windows(7)
            .any(|word| word.eq_ignore_ascii_case(b"$node_("));
        let ParsedMovement {
            mut tracks,
            has_heights,
        } = if is_script {
            ns2::read(&file, &text)?
        } else {
            read_table(&file, &text)?
        };
        ensure!(!tracks.is_empty(), "{file}: it has no nodes");
        tracks.sort_by_cached_key(|(name, _)| (name.parse::<u64>().ok(), name.clone()));
        let warning =
            has_heights.then(|| format!("{file}: heights are ignored, as the ground is flat"));
        Ok(Self { tracks, warning })
    }

    /// What the file calls each node.
    pub fn names(&self) -> Vec<String> {
        self.tracks.iter().map(|(name, _)| name.clone()).collect()
    }

    /// Each node's name and place at a time of the file's.
    pub fn at(&self, time: f64) -> impl Iterator<Item = (&str, [f64; 2])> {
        self.tracks
            .iter()
            .map(move |(name, track)| (name.as_str(), track.at(time)))
    }

    /// Lines for `--movementFile`, in which the file's time `offset` is 0.
    pub fn lines(&self, offset: f64) -> String {
        let mut lines = String::new();
        for (node, (_, track)) in self.tracks.iter().enumerate() {
            for (micros, [x, y]) in track.since(offset, LONGEST_RUN) {
                lines += &format!("{node} {:.6} {x:.6} {y:.6}\n", micros as f64 / 1e6);
            }
        }
        lines
    }
}

/// What is left of a name without the differences that slip in when it is typed twice.
fn normalised(name: &str) -> String {
    name.trim_end_matches('.')
        .nfkc()
        .collect::<String>()
        .to_lowercase()
}

fn read_table(file: &str, text: &str) -> Result<ParsedMovement> {
    let table = Table::find(file, text, &COLUMNS)?;
    let mut nodes: BTreeMap<String, Vec<(f64, Place, u64)>> = BTreeMap::new();
    table.for_each_row(|row| {
        let place = [row.number(2)?, row.number(3)?];
        nodes
            .entry(row.name(0)?)
            .or_default()
            .push((row.number(1)? + 0.0, place, row.line));
        check_node_count(nodes.len())
    })?;
    let mut tracks = Vec::new();
    let mut spellings = BTreeMap::new();
    for (name, mut rows) in nodes {
        let line = rows[0].2;
        if let Some((other, other_line)) = spellings.insert(normalised(&name), (name.clone(), line))
        {
            bail!(
                "{file}:{line}: is {name:?} the {other:?} of line {other_line}? Spell one node one way, and two nodes more differently"
            );
        }
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut track = Track::starting(rows[0].0, rows[0].1);
        for pair in rows.windows(2) {
            let [(before, there, other), (time, place, line)] = [pair[0], pair[1]];
            (before < time || there == place)
                .then_some(())
                .with_context(|| {
                    format!(
                        "{file}:{line}: line {other} has node {name} in another place at {time} s"
                    )
                })?;
            track.push(time, place);
        }
        tracks.push((name, track));
    }
    Ok(ParsedMovement {
        tracks,
        has_heights: table.has_heading("z"),
    })
}
