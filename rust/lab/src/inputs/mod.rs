//! Movement and flows from people's files, turned into the plain lines that `manet-compare` reads.

mod flows;
mod movement;
mod ns2;
mod table;
mod track;

use anyhow::{Result, ensure};

pub use flows::Flows;
pub use movement::Movement;
use track::Track;

const LARGEST_FILE: u64 = 256 * crate::text::MEBIBYTE;
const MOST_NODES: usize = 10_000;
/// For times in seconds and places in metres.
const LARGEST_NUMBER: f64 = 1e10;

/// What the reader of either format of movement finds.
#[derive(Default)]
struct ParsedMovement {
    tracks: Vec<(String, Track)>,
    has_heights: bool,
}

fn check_node_count(count: usize) -> Result<()> {
    ensure!(count <= MOST_NODES, "the limit is {MOST_NODES} nodes");
    Ok(())
}

/// A node's name without the ways in which a spreadsheet spells a whole number.
fn node_name(text: &str) -> String {
    let digits = text.strip_suffix(".0").unwrap_or(text);
    digits
        .parse::<u64>()
        .map_or_else(|_| text.to_owned(), |number| number.to_string())
}

fn parse_number(text: &str) -> Option<f64> {
    let number: f64 = text.replace('\u{2212}', "-").parse().ok()?;
    (number.abs() <= LARGEST_NUMBER).then_some(number)
}
