//! Tables of places: plain ones, GPS logs and SUMO's CSV.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use unicode_normalization::UnicodeNormalization;

use super::lines::Lines;
use super::samples::{Sample, Samples, doubt_about_presence};
use super::table::{Column, Field, Row, SECONDS, Table, letters_of, words_of};
use super::times::{Times, sumo_clock};
use super::track::{Place, Track};
use super::{MOST_NODES, ParsedMovement, bounds};
use crate::text::quoted;

const METRES: &[&str] = &["m"];
const DEGREES: &[&str] = &["deg", "degrees", "dd"];
const NODE: Column = Column::name(&["node", "nodeid", "vehicleid"]);
const TIME: Column = Column::number(&["time", "t", "timesteptime"], SECONDS);
const X: Column = Column::number(&["x", "vehiclex"], METRES);
const Y: Column = Column::number(&["y", "vehicley"], METRES);
const Z: Column = Column::number(
    &[
        "z",
        "vehiclez",
        "altitude",
        "alt",
        "height",
        "elevation",
        "ele",
    ],
    METRES,
);
const LON: Column = Column::number(&["lon", "longitude", "lng", "long"], DEGREES);
const LAT: Column = Column::number(&["lat", "latitude"], DEGREES);
/// These two count only where there is no `NODE` or `TIME`.
const ID: Column = Column::name(&["id"]);
const STAMP: Column = Column::number(&["timestamp", "datetime", "utc"], &["s", "utc"]);
const PERSON: Column = Column::name(&["person_id", "personid"]);
const PERSON_X: Column = Column::number(&["person_x", "personx"], METRES);
const PERSON_Y: Column = Column::number(&["person_y", "persony"], METRES);
const PERSON_Z: Column = Column::number(&["person_z", "personz"], METRES);
const COLUMNS: [Column; 13] = [
    NODE, TIME, X, Y, Z, LON, LAT, ID, STAMP, PERSON, PERSON_X, PERSON_Y, PERSON_Z,
];

/// Headings that may name a node, alone or before `id` or `name`.
const THINGS: [&str; 18] = [
    "", "node", "drone", "uav", "vehicle", "car", "bus", "taxi", "ship", "robot", "device",
    "sensor", "tracker", "track", "user", "agent", "animal", "host",
];
const HEIGHT_WORDS: [&str; 5] = ["z", "alt", "altitude", "height", "elevation"];
const OTHER_UNITS: [&str; 5] = ["ft", "feet", "km", "cm", "mm"];
/// Headings that change what a row means.
const UNREAD: [&str; 7] = [
    "present",
    "active",
    "alive",
    "online",
    "unit",
    "units",
    "containerid",
];

/// The columns of one kind of node. SUMO gives persons their own.
struct Group {
    name: Field,
    plane: [Field; 2],
    height: Option<Field>,
    is_person: bool,
}

struct Layout {
    time: Field,
    groups: Vec<Group>,
    is_sumo: bool,
    is_in_degrees: bool,
}

pub fn read(file: &str, lines: &Lines) -> Result<ParsedMovement> {
    let table = Table::find(file, lines, &COLUMNS, 4)?;
    let mut warnings = Vec::new();
    let layout = Layout::of(&table, &mut warnings)?;
    check_spare_columns(&table, &layout, &mut warnings)?;
    let (mut samples, mut times) = (Samples::default(), Times::default());
    table.for_each_row(|row| layout.take(row, &mut times, &mut samples))?;
    samples.check_spellings(file, normalised)?;
    if times.are_dates() {
        samples.count_from_earliest();
    }
    if layout.is_in_degrees {
        samples.project(file)?;
    }
    let tracks = samples.into_tracks(file)?;
    if !layout.is_sumo {
        warnings.extend(presence_warning(&tracks));
    }
    Ok(ParsedMovement {
        tracks,
        warnings,
        begins_at_zero: false,
    })
}

impl Layout {
    fn of(table: &Table, warnings: &mut Vec<String>) -> Result<Self> {
        let has = |column| table.optional(column).map(|field| field.is_some());
        let time = table.required(if !has(&TIME)? && has(&STAMP)? {
            &STAMP
        } else {
            &TIME
        })?;
        let is_sumo = letters_of(table.heading_of(time)).starts_with("timesteptime");
        let is_in_degrees = !(has(&X)? && has(&Y)?) && (has(&LAT)? || has(&LON)?);
        let height = |column| -> Result<_> {
            Ok(table
                .optional(column)?
                .filter(|field| table.cells(*field).next().is_some()))
        };
        let mut groups = Vec::new();
        if has(&PERSON_X)? {
            groups.push(Group {
                name: table.required(&PERSON)?,
                plane: [table.required(&PERSON_X)?, table.required(&PERSON_Y)?],
                height: height(&PERSON_Z)?,
                is_person: true,
            });
            ensure!(
                !is_in_degrees,
                "{}: persons are in metres and vehicles in degrees; export metres",
                table.place()
            );
        }
        if groups.is_empty() || has(&NODE)? || has(&X)? {
            let [x, y] = if is_in_degrees { [LON, LAT] } else { [X, Y] };
            groups.push(Group {
                name: name_column(table, time, warnings)?,
                plane: [table.required(&x)?, table.required(&y)?],
                height: height(&Z)?,
                is_person: false,
            });
        }
        Ok(Self {
            time,
            groups,
            is_sumo,
            is_in_degrees,
        })
    }

    fn take(&self, row: &Row, times: &mut Times, samples: &mut Samples) -> Result<()> {
        let clock = row
            .get(self.time)
            .filter(|_| self.is_sumo)
            .and_then(sumo_clock);
        let time = clock.map_or_else(|| times.read(row, self.time), Ok)?;
        if self.is_sumo {
            samples.add_step(time);
        }
        for group in &self.groups {
            // SUMO leaves the cells empty in a step with nobody, and in a row of the other kind.
            let fields = [group.name, group.plane[0], group.plane[1]];
            let may_be_empty = self.is_sumo || self.groups.len() > 1;
            if !may_be_empty || fields.iter().any(|field| row.get(*field).is_some()) {
                let sample = Sample {
                    time,
                    place: self.place(row, group)?,
                    line: row.line,
                };
                samples.add(row.name(group.name)?, group.is_person, sample)?;
            }
        }
        Ok(())
    }

    fn place(&self, row: &Row, group: &Group) -> Result<Place> {
        let [x, y] = group.plane.map(|field| match self.is_in_degrees {
            true => row.small_number(field),
            false => row.number(field),
        });
        let height = group
            .height
            .filter(|field| !self.is_sumo || row.get(*field).is_some());
        Ok([x?, y?, height.map_or(Ok(0.0), |field| row.number(field))?])
    }
}

/// The column that names the nodes. One called `id` may only number the rows.
fn name_column(table: &Table, time: Field, warnings: &mut Vec<String>) -> Result<Field> {
    if let Some(node) = table.optional(&NODE)? {
        return Ok(node);
    }
    let may_name = |field: &Field| {
        let heading = letters_of(table.heading_of(*field));
        let thing = heading.strip_suffix("id").or(heading.strip_suffix("name"));
        !heading.is_empty() && THINGS.contains(&thing.unwrap_or(&heading))
    };
    let mut others: Vec<Field> = table
        .spare()
        .filter(may_name)
        .chain(table.optional(&PERSON)?)
        .collect();
    let Some(id) = table.optional(&ID)? else {
        return match others[..] {
            [only] => Ok(only),
            _ => table.required(&NODE),
        };
    };
    let repeats = |field: Field| {
        let mut seen = BTreeSet::new();
        table
            .cells(field)
            .take(MOST_NODES + 1)
            .any(|cell| !seen.insert(cell))
    };
    if repeats(id) {
        return Ok(id);
    }
    let first_time = table.cells(time).next();
    let has_times = table.cells(time).any(|cell| Some(cell) != first_time);
    let is_doubtful = has_times || !others.is_empty();
    others.retain(|field| has_times && repeats(*field));
    let heading = quoted(table.heading_of(id));
    if let [only] = others[..] {
        warnings.push(format!(
            "{heading} differs in every row, so {} names the nodes",
            quoted(table.heading_of(only))
        ));
        return Ok(only);
    }
    if is_doubtful {
        warnings.push(format!(
            "{heading} differs in every row, so each row is a still node; if it only numbers the rows, call the column that names the nodes \"node\""
        ));
    }
    Ok(id)
}

fn check_spare_columns(table: &Table, layout: &Layout, warnings: &mut Vec<String>) -> Result<()> {
    let is_flat = layout.groups.iter().all(|group| group.height.is_none());
    for heading in table.spare().map(|field| table.heading_of(field)) {
        let words = words_of(heading);
        let says = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
        let shown = quoted(heading);
        if is_flat && says(&HEIGHT_WORDS) {
            ensure!(
                !says(&OTHER_UNITS),
                "{}: {shown} is in another unit; heights must be in m",
                table.place()
            );
            warnings.push(format!(
                "the column {shown} is not read; if it holds heights in m, call it \"z\""
            ));
        } else if UNREAD.contains(&letters_of(heading).as_str()) {
            warnings.push(format!("the column {shown} is not read"));
        }
    }
    Ok(())
}

fn presence_warning(tracks: &[(String, Track)]) -> Option<String> {
    let spans = || {
        tracks
            .iter()
            .map(|(name, track)| (name.as_str(), track.span()))
    };
    let whole = bounds(spans().flat_map(|(_, (first, last))| [first, last]));
    // One row at the start is how people write a fixed node.
    doubt_about_presence(spans().filter(|(_, (_, last))| *last > whole.0), whole)
}

/// What is left of a name without the differences that slip in when it is typed twice.
fn normalised(name: &str) -> String {
    name.trim_end_matches('.')
        .nfkc()
        .collect::<String>()
        .to_lowercase()
}
