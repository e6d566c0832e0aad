//! The movement of all nodes, from a file of any format.

use std::path::Path;

use anyhow::{Result, ensure};

use super::lines::Lines;
use super::track::Track;
use super::{LARGEST_FILE, LONGEST_RUN, bounds, name_order, warning_about};
use super::{bonnmotion, degrees, fcd, ns2, places, tcl};
use crate::text::Stream;

/// How long after the simulation a trace may begin without a warning, in seconds.
const USUAL_WAIT: f64 = 10.0;
/// The same for the first move of nodes that the trace places at time 0.
const LONGEST_PAUSE: f64 = 3600.0;

/// How many lines may come before the first command of an ns-2 trace.
const LONGEST_PREFACE: usize = 10_000;

/// Nodes in the order of their names, which is their order in the simulation.
pub struct Movement {
    file: String,
    tracks: Vec<(String, Track)>,
    /// The first time and the last.
    span: (f64, f64),
    /// The lowest height and the highest.
    heights: (f64, f64),
    /// What the user should know about the reading, a line for each matter.
    pub warning: Option<String>,
}

impl Movement {
    /// Reads a file, whose content shows its format.
    pub fn read(path: &Path) -> Result<Self> {
        let file = path.display().to_string();
        let stream = Stream::open(path)?;
        let mut parsed = if fcd::is_xml(stream.start()) {
            fcd::read(&file, stream)?
        } else if bonnmotion::is_native(stream.start()) && !tcl::is_script(stream.start()) {
            bonnmotion::read(&file, &stream.into_text(LARGEST_FILE)?)?
        } else {
            let lines = Lines::of(path, stream)?;
            let is_script = lines
                .iter()
                .take(LONGEST_PREFACE)
                .any(|line| tcl::is_script(&line));
            lines.vouch(match is_script {
                true => ns2::read(&file, &lines),
                false => places::read(&file, &lines),
            })?
        };
        let mut tracks = parsed.tracks;
        ensure!(!tracks.is_empty(), "{file}: it has no nodes");
        tracks.sort_by_cached_key(|(name, _)| name_order(name));
        let places = || tracks.iter().flat_map(|(_, track)| track.places());
        parsed.warnings.extend(degrees::suspicion(places));
        let mut span = bounds(
            tracks
                .iter()
                .flat_map(|(_, track)| <[f64; 2]>::from(track.span())),
        );
        if parsed.begins_at_zero && span.0 <= LONGEST_PAUSE {
            span.0 = span.0.min(0.0);
        }
        Ok(Self {
            warning: warning_about(&file, &parsed.warnings),
            heights: bounds(places().map(|[_, _, z]| z)),
            file,
            tracks,
            span,
        })
    }

    /// A warning if the trace begins well after this time of the file's.
    pub fn warning_if_early(&self, time: f64) -> Option<String> {
        let (first, last) = self.span;
        (first - time > USUAL_WAIT && (first < last || self.has_absences())).then(|| {
            format!(
                "{}: the trace begins at {first} s, and nothing moves until then; movementOffset = {first} starts a study there",
                self.file
            )
        })
    }

    /// A warning if a simulation that starts at this time of the file's misses the trace.
    pub fn offset_warning(&self, offset: f64) -> Option<String> {
        let last = self.span.1;
        let past = (offset >= last && offset != 0.0 && (offset > last || self.span.0 < last)).then(|| {
            format!("{}: the trace ends at {last} s, so nothing moves with movementOffset = {offset}", self.file)
        });
        past.or_else(|| self.warning_if_early(offset))
    }

    /// Whether some height differs from another.
    pub fn has_heights(&self) -> bool {
        self.heights.0 < self.heights.1
    }

    /// Whether some node is away at some time since 0, or since the trace began before that.
    pub fn has_absences(&self) -> bool {
        let mut absences = self.tracks.iter().flat_map(|(_, track)| &track.absences);
        absences.any(|(_, until)| *until > self.span.0.min(0.0))
    }

    /// What the file calls each node.
    pub fn names(&self) -> Vec<String> {
        self.tracks.iter().map(|(name, _)| name.clone()).collect()
    }

    /// Each node's name and place at a time of the file's.
    pub fn at(&self, time: f64) -> impl Iterator<Item = (&str, [f64; 2])> {
        self.states(time).map(|(name, [x, y, _], _)| (name, [x, y]))
    }

    /// The same with the file's own height, and with whether the node is present.
    pub fn states(&self, time: f64) -> impl Iterator<Item = (&str, [f64; 3], bool)> {
        let tracks = self.tracks.iter();
        tracks.map(move |(name, track)| (name.as_str(), track.at(time), track.is_present(time)))
    }

    /// Lines for `--movementFile`, in which the file's time `offset` and its lowest height are 0.
    pub fn lines(&self, offset: f64) -> String {
        let seconds = |micros: u64| micros as f64 / 1e6;
        let mut lines = String::new();
        for (node, (_, track)) in self.tracks.iter().enumerate() {
            for (micros, [x, y, z]) in track.since(offset, LONGEST_RUN) {
                lines += &format!("{node} {:.6} {x:.6} {y:.6}", seconds(micros));
                if self.has_heights() {
                    // Rounding on the way down must not end below the ground.
                    lines += &format!(" {:.6}", (z - self.heights.0).abs());
                }
                lines.push('\n');
            }
        }
        for (node, (_, track)) in self.tracks.iter().enumerate() {
            for (from, until) in track.absences_since(offset, LONGEST_RUN) {
                lines += &format!("{node} absent {} {}\n", seconds(from), seconds(until));
            }
        }
        lines
    }
}
