//! ns-2 movement scripts, as setdest, BonnMotion and SUMO write them. No line is skipped unread.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use super::movement::{Reading, check_node_count};
use super::track::{Place, Track};
use super::{node_name, parse_number};
use crate::text::quoted;

enum Order {
    Set { axis: usize, value: f64 },
    Height(f64),
    Head { to: Place, speed: f64 },
}

#[derive(Default)]
struct Node {
    first_line: usize,
    start: [Option<f64>; 2],
    orders: Vec<(f64, Order)>,
}

pub fn read(file: &str, text: &str) -> Result<Reading> {
    let mut nodes: BTreeMap<String, Node> = BTreeMap::new();
    let mut reading = Reading::default();
    for (line, number) in text.lines().zip(1..) {
        let place = || format!("{file}:{number}");
        let Some((time, name, order)) = parse(line).with_context(place)? else {
            continue;
        };
        let node = nodes.entry(name).or_insert(Node {
            first_line: number,
            ..Node::default()
        });
        match (time, order) {
            (_, Order::Height(height)) => reading.has_heights |= height != 0.0,
            (None, Order::Set { axis, value }) => node.start[axis] = Some(value),
            (time, order) => node.orders.push((time.unwrap_or(0.0), order)),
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
        reading.tracks.push((name, follow([x, y], node.orders)));
    }
    Ok(reading)
}

/// As in ns-2: orders take effect by time, and by their place in the file within one time. A new
/// order ends the one before, wherever the node has got to.
fn follow(start: Place, mut orders: Vec<(f64, Order)>) -> Track {
    orders.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut track = Track::starting(orders.first().map_or(0.0, |(time, _)| *time), start);
    for (time, order) in orders {
        let mut here = track.halt(time);
        match order {
            Order::Set { axis, value } => {
                here[axis] = value;
                track.push(time, here);
            }
            Order::Head { to, speed } if speed > 0.0 => {
                track.push(time + (to[0] - here[0]).hypot(to[1] - here[1]) / speed, to);
            }
            Order::Head { .. } | Order::Height(_) => {}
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

/// A line's time, node and order. Nothing for a comment, and for ns-2's table of distances.
fn parse(line: &str) -> Result<Option<(Option<f64>, String, Order)>> {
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
    let (time, command) = match words[..] {
        [] | ["set", "god_", "[god", "instance]"] => return Ok(None),
        ["$ns_" | "$ns", "at", time, ref command @ ..] => (Some(number(time)? + 0.0), command),
        ref command => (None, command),
    };
    let order = match *command {
        ["$god_", "set-dist", _, _, _] => return Ok(None),
        [_, "set", "x_", value] => Order::Set {
            axis: 0,
            value: number(value)?,
        },
        [_, "set", "y_", value] => Order::Set {
            axis: 1,
            value: number(value)?,
        },
        [_, "set", "z_", value] => Order::Height(number(value)?),
        [_, "setdest", x, y, speed] => {
            let speed = number(speed)?;
            ensure!(speed >= 0.0, "the speed {speed} is negative");
            Order::Head {
                to: [number(x)?, number(y)?],
                speed,
            }
        }
        _ => bail!(unknown()),
    };
    let name = command[0]
        .strip_prefix("$node_(")
        .and_then(|rest| rest.strip_suffix(')'));
    let name = name
        .filter(|name| name.parse::<u64>().is_ok())
        .with_context(unknown)?;
    Ok(Some((time, node_name(name), order)))
}
