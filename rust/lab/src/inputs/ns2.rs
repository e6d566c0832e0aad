//! ns-2 movement scripts, as setdest, BonnMotion and SUMO write them. No line is skipped unread.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use super::track::{Place, Track};
use super::{ParsedMovement, check_node_count, node_name, parse_number};
use crate::text::quoted;

enum Command {
    Set { axis: usize, value: f64 },
    Height(f64),
    SetDest { to: Place, speed: f64 },
}

#[derive(Default)]
struct Node {
    first_line: usize,
    start: [Option<f64>; 2],
    commands: Vec<(f64, Command)>,
}

pub fn read(file: &str, text: &str) -> Result<ParsedMovement> {
    let mut nodes: BTreeMap<String, Node> = BTreeMap::new();
    let mut parsed = ParsedMovement::default();
    for (line, number) in text.lines().zip(1..) {
        let place = || format!("{file}:{number}");
        let Some((time, name, command)) = parse(line).with_context(place)? else {
            continue;
        };
        let node = nodes.entry(name).or_insert(Node {
            first_line: number,
            ..Node::default()
        });
        match (time, command) {
            (_, Command::Height(height)) => parsed.has_heights |= height != 0.0,
            (None, Command::Set { axis, value }) => node.start[axis] = Some(value),
            (time, command) => node.commands.push((time.unwrap_or(0.0), command)),
        }
        check_node_count(nodes.len()).with_context(place)?;
    }
    for (name, node) in nodes {
        let [Some(x), Some(y)] = node.start else {
            bail!(
                "{file}:{}: node {name} has no starting place; it needs `$node_({name}) set X_` and `set Y_`",
                node.first_line
            );
        };
        parsed.tracks.push((name, follow([x, y], node.commands)));
    }
    Ok(parsed)
}

/// As in ns-2: commands take effect by time, and by their place in the file within one time. A new
/// command ends the one before, wherever the node has got to.
fn follow(start: Place, mut commands: Vec<(f64, Command)>) -> Track {
    commands.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut track = Track::starting(commands.first().map_or(0.0, |(time, _)| *time), start);
    for (time, command) in commands {
        let mut here = track.halt(time);
        match command {
            Command::Set { axis, value } => {
                here[axis] = value;
                track.push(time, here);
            }
            Command::SetDest { to, speed } if speed > 0.0 => {
                track.push(time + (to[0] - here[0]).hypot(to[1] - here[1]) / speed, to);
            }
            Command::SetDest { .. } | Command::Height(_) => {}
        }
    }
    track
}

fn number(word: &str) -> Result<f64> {
    parse_number(word).with_context(|| {
        format!(
            "{} is not a number within ±1e10, written with a decimal point",
            quoted(word)
        )
    })
}

/// A line's time, node and command. Nothing for a comment, and for ns-2's table of distances.
fn parse(line: &str) -> Result<Option<(Option<f64>, String, Command)>> {
    let code = line.split('#').next().unwrap_or_default();
    let code = code.trim_end().trim_end_matches(';').to_ascii_lowercase();
    let words: Vec<&str> = code
        .split(|c: char| c.is_whitespace() || "\"{}\\".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let unknown = || {
        format!(
            "cannot understand {}; a line is `$node_(N) set X_ V`, `$ns_ at T \"$node_(N) setdest X Y SPEED\"` or a # comment",
            quoted(line.trim())
        )
    };
    ensure!(
        code.matches('"').count().is_multiple_of(2),
        "a quotation mark is not closed; is the file cut short?"
    );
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
        [_, "set", "z_", value] => Command::Height(number(value)?),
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
    let name = arguments[0]
        .strip_prefix("$node_(")
        .and_then(|rest| rest.strip_suffix(')'));
    let name = name
        .filter(|name| name.parse::<u64>().is_ok())
        .with_context(unknown)?;
    Ok(Some((time, node_name(name), command)))
}
