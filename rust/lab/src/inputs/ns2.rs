//! ns-2 movement scripts, as setdest, BonnMotion and SUMO write them. No line is skipped unread.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use super::track::{Place, Track};
use super::{MOST_PLACES, lines::Lines};
use super::{ParsedMovement, bounds, check_node_count, number, samples, tcl};
use crate::text::quoted;

const HEIGHT: usize = 2;

enum Command {
    Set { axis: usize, value: f64 },
    SetDest { to: [f64; 2], speed: f64 },
}

#[derive(Default)]
struct Node {
    first_line: usize,
    start: [Option<f64>; 3],
    commands: Vec<(f64, Command)>,
}

impl Node {
    fn first_set(&self, wanted: usize) -> Option<(f64, f64)> {
        self.commands
            .iter()
            .find_map(|(time, command)| match *command {
                Command::Set { axis, value } if axis == wanted => Some((*time, value)),
                _ => None,
            })
    }

    /// The times of the first and last move, if the node begins as SUMO's exporter has every
    /// vehicle do: with a move to where it already is, and then one in each step.
    fn span_as_vehicle(&self) -> Option<(f64, f64)> {
        if let [(first, _), (second, _), (third, _), ..] = self.commands[..]
            && ((third - second) - (second - first)).abs() > 1e-3
        {
            return None;
        }
        match self.commands.first()? {
            (first, Command::SetDest { to, .. }) if to.map(Some) == self.start[..2] => {
                Some((*first, self.commands.last()?.0))
            }
            _ => None,
        }
    }

    /// A node without a starting place enters when timed commands have given it one.
    fn into_track(self, name: &str) -> Result<Track> {
        let set = |axis: usize| {
            let untimed = self.start[axis].map(|value| (f64::NEG_INFINITY, value));
            untimed.or_else(|| self.first_set(axis))
        };
        let (Some((x_time, x)), Some((y_time, y))) = (set(0), set(1)) else {
            bail!(
                "node {name} has no starting place; it needs `$node_({name}) set X_` and `set Y_`"
            );
        };
        let entry = x_time.max(y_time);
        let moves_early = |(time, command): &(f64, Command)| {
            *time < entry && matches!(command, Command::SetDest { .. })
        };
        ensure!(
            !self.commands.iter().any(moves_early),
            "node {name} has no starting place, and moves before `set X_` and `set Y_` place it at {entry} s"
        );
        let height = set(HEIGHT).filter(|(time, _)| *time <= entry.max(0.0));
        let mut track = follow([x, y, height.map_or(0.0, |(_, z)| z)], self.commands);
        if entry.is_finite() {
            track.absences.push((f64::NEG_INFINITY, entry));
        }
        Ok(track)
    }
}

pub fn read(file: &str, lines: &Lines) -> Result<ParsedMovement> {
    let mut nodes: BTreeMap<String, Node> = BTreeMap::new();
    let mut count = 0;
    for (line, number) in lines.iter().zip(1..) {
        let place = || format!("{file}:{number}");
        let Some((time, name, command)) = parse(&line).with_context(place)? else {
            continue;
        };
        count += 1;
        ensure!(
            count <= MOST_PLACES,
            "{}: the limit is {MOST_PLACES} commands",
            place()
        );
        let node = nodes.entry(name).or_insert(Node {
            first_line: number,
            ..Node::default()
        });
        match (time, command) {
            (None, Command::Set { axis, value }) => node.start[axis] = Some(value),
            (time, command) => node.commands.push((time.unwrap_or(0.0), command)),
        }
        check_node_count(nodes.len()).with_context(place)?;
    }
    for node in nodes.values_mut() {
        node.commands.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let mut parsed = ParsedMovement {
        warnings: sumo_warning(&nodes).into_iter().collect(),
        begins_at_zero: nodes.values().any(|node| node.start[0].is_some()),
        ..ParsedMovement::default()
    };
    for (name, node) in nodes {
        let place = format!("{file}:{}", node.first_line);
        let track = node.into_track(&name).context(place)?;
        parsed.tracks.push((name, track));
    }
    Ok(parsed)
}

fn sumo_warning(nodes: &BTreeMap<String, Node>) -> Option<String> {
    let moving = nodes.iter().filter(|(_, node)| !node.commands.is_empty());
    let spans: Vec<_> = moving
        .map(|(name, node)| Some((name.as_str(), node.span_as_vehicle()?)))
        .collect::<Option<_>>()?;
    let whole = bounds(spans.iter().flat_map(|(_, (first, last))| [*first, *last]));
    let doubt = samples::doubt_about_presence(spans, whole)?;
    Some(format!("this looks like an export from SUMO, and {doubt}"))
}

/// As in ns-2: commands take effect by time, and by their place in the file within one time. A new
/// command ends the one before, wherever the node has got to.
fn follow(start: Place, mut commands: Vec<(f64, Command)>) -> Track {
    // Saying the same height again must not change a flat trace.
    let mut height = start[HEIGHT];
    commands.retain(|(_, command)| match *command {
        Command::Set {
            axis: HEIGHT,
            value,
        } => std::mem::replace(&mut height, value) != value,
        _ => true,
    });
    let mut track = Track::starting(commands.first().map_or(0.0, |(time, _)| *time), start);
    for (time, command) in commands {
        match command {
            Command::Set {
                axis: HEIGHT,
                value,
            } => track.lift(time, value),
            Command::Set { axis, value } => {
                let mut here = track.halt(time);
                here[axis] = value;
                track.push(time, here);
            }
            Command::SetDest { to: [x, y], speed } => {
                let here = track.halt(time);
                if speed > 0.0 {
                    let arrival = time + (x - here[0]).hypot(y - here[1]) / speed;
                    track.push(arrival, [x, y, here[HEIGHT]]);
                }
            }
        }
    }
    track
}

/// A line's time, node and command. Nothing for a comment, and for ns-2's table of distances.
fn parse(line: &str) -> Result<Option<(Option<f64>, String, Command)>> {
    let code = tcl::code(line)?;
    let words = tcl::words(&code);
    let unknown = || {
        format!(
            "cannot understand {}; a line is `$node_(N) set X_ V`, `$ns_ at T \"$node_(N) setdest X Y SPEED\"` or a # comment",
            quoted(line.trim())
        )
    };
    let (time, arguments) = match words[..] {
        [] | ["set", "god_", "[god", "instance]"] => return Ok(None),
        ["$ns_" | "$ns", "at", time, ref arguments @ ..] => (Some(number(time)? + 0.0), arguments),
        ref arguments => (None, arguments),
    };
    let command = match *arguments {
        ["$god_", "set-dist", _, _, _] => return Ok(None),
        [_, "set", "x_", value] => Command::Set {
            axis: 0,
            value: number(value)?,
        },
        [_, "set", "y_", value] => Command::Set {
            axis: 1,
            value: number(value)?,
        },
        [_, "set", "z_", value] => Command::Set {
            axis: HEIGHT,
            value: number(value)?,
        },
        [_, "setdest", x, y, speed] => {
            let speed = number(speed)?;
            ensure!(speed >= 0.0, "the speed {speed} is negative");
            Command::SetDest {
                to: [number(x)?, number(y)?],
                speed,
            }
        }
        _ => bail!(unknown()),
    };
    let name = tcl::node(arguments[0]).with_context(unknown)?;
    Ok(Some((time, name, command)))
}
