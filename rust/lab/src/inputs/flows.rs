//! Flows from a table or a cbrgen script.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::table::{Column, SECONDS, Table, letters_of, words_of};
use super::{LARGEST_FILE, LONGEST_RUN, cbrgen, tcl, warning_about};
use crate::text::{self, hint, quoted};

const MOST_FLOWS: usize = 1_000_000;
pub(super) const NO_TCP: &str = "this is a TCP flow, and the simulator has only UDP";
/// The last words of headings that cannot change a flow.
const REMARKS: [&str; 14] = [
    "id",
    "index",
    "no",
    "nr",
    "number",
    "flow",
    "name",
    "label",
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "description",
];
const COLUMNS: [Column; 6] = [
    Column::name(&["source", "src", "from"]),
    Column::name(&["destination", "dst", "dest", "to"]),
    Column::number(&["start", "starttime"], SECONDS),
    Column::number(&["stop", "stoptime", "end", "endtime"], SECONDS),
    Column::number(&["packetRate", "pps"], &["pps", "1s", "packetss", "hz"]),
    Column::number(&["payload", "packetsize", "size", "bytes"], &["bytes", "b"]),
];

pub(super) struct Flow {
    line: u64,
    ends: [String; 2],
    start: f64,
    stop: f64,
    packet_rate: f64,
    payload: f64,
    /// The file gives no stop time, so `stop` is only a bound.
    pub is_open: bool,
}

impl Flow {
    pub fn new(line: u64, ends: [String; 2], figures: [f64; 4]) -> Result<Self> {
        let [start, stop, packet_rate, payload] = figures;
        ensure!(ends[0] != ends[1], "node {} sends to itself", ends[0]);
        ensure!(
            0.0 <= start && start < stop,
            "start must be 0 or more and before stop, not {start} and {stop}"
        );
        ensure!(
            (0.001..=1e5).contains(&packet_rate),
            "packetRate must be from 0.001 to 100000 packets a second, not {packet_rate}"
        );
        ensure!(
            (1.0..=65000.0).contains(&payload) && payload.fract() == 0.0,
            "payload must be a whole number of bytes from 1 to 65000, not {payload}"
        );
        Ok(Self {
            line,
            ends,
            start,
            stop,
            packet_rate,
            payload,
            is_open: false,
        })
    }

    fn figures(&self) -> [String; 4] {
        [self.start, self.stop, self.packet_rate, self.payload].map(|number| number.to_string())
    }
}

/// A column about the transport must say UDP, and no other may say TCP.
fn check_transport(heading: &str, cell: &str) -> Result<()> {
    let is_transport = |word: &String| ["transport", "protocol", "proto"].contains(&word.as_str());
    let says = |names: [&str; 2]| {
        words_of(cell)
            .iter()
            .any(|word| names.contains(&word.as_str()))
    };
    let what = || format!("{} is {}", quoted(heading), quoted(cell));
    let is_about_it = words_of(heading).iter().any(is_transport);
    if says(["tcp", "ftp"]) || is_about_it && cell == "6" {
        bail!("{}: {NO_TCP}", what());
    }
    ensure!(
        !is_about_it || says(["udp", "cbr"]) || cell == "17",
        "{}, but a flow's transport must be UDP; if the column is about something else, rename it",
        what()
    );
    Ok(())
}

fn read_table(file: &str, text: &str) -> Result<(Vec<Flow>, Vec<String>)> {
    let table = Table::find(file, text, &COLUMNS, COLUMNS.len())?;
    let fields = COLUMNS.iter().map(|column| table.required(column));
    let fields = fields.collect::<Result<Vec<_>>>()?;
    let is_remark = |heading| {
        words_of(heading)
            .last()
            .is_none_or(|word| REMARKS.contains(&word.as_str()) || word == "0")
    };
    let spare: Vec<_> = table
        .spare()
        .filter(|field| !is_remark(table.heading_of(*field)))
        .collect();
    let mut unread = BTreeSet::new();
    let mut flows = Vec::new();
    table.for_each_row(|row| {
        ensure!(flows.len() < MOST_FLOWS, "the limit is {MOST_FLOWS} flows");
        for &field in &spare {
            let Some(cell) = row.get(field) else { continue };
            let heading = table.heading_of(field);
            check_transport(heading, cell)?;
            if !["udp", "cbr", "udpcbr", "cbrudp"].contains(&letters_of(cell).as_str()) {
                unread.insert(heading);
            }
        }
        let ends = [row.name(fields[0])?, row.name(fields[1])?];
        let number = |column: usize| row.number(fields[column]);
        flows.push(Flow::new(
            row.line,
            ends,
            [number(2)?, number(3)?, number(4)?, number(5)?],
        )?);
        Ok(())
    })?;
    let warning = |heading| {
        format!(
            "the column {} is not read: each flow is UDP, one way, at a constant rate",
            quoted(heading)
        )
    };
    Ok((flows, unread.into_iter().map(warning).collect()))
}

/// At least one flow, in the order of the file.
pub struct Flows {
    file: String,
    flows: Vec<Flow>,
    /// What the user should know about the reading, a line for each matter.
    pub warning: Option<String>,
}

impl Flows {
    /// Reads a table or a cbrgen script.
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, LARGEST_FILE)?;
        let file = path.display().to_string();
        let (flows, warnings) = match tcl::is_script(&text) {
            true => cbrgen::read(&file, &text)?,
            false => read_table(&file, &text)?,
        };
        ensure!(!flows.is_empty(), "{file}: it has no flows");
        ensure!(
            flows.len() <= MOST_FLOWS,
            "{file}: the limit is {MOST_FLOWS} flows"
        );
        let warning = warning_about(&file, &warnings);
        Ok(Self {
            file,
            flows,
            warning,
        })
    }

    /// Whether some flow has no stop time, and so lasts to the study's `stop`.
    pub fn is_open_ended(&self) -> bool {
        self.flows.iter().any(|flow| flow.is_open)
    }

    /// The first start and the last stop.
    pub fn span(&self) -> (f64, f64) {
        self.flows
            .iter()
            .fold((f64::MAX, 0.0), |(start, stop), flow| {
                (start.min(flow.start), stop.max(flow.stop))
            })
    }

    /// The heading, and then each flow, as they were understood.
    pub fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let heading = COLUMNS
            .iter()
            .map(|column| column.title().to_owned())
            .collect();
        let rows = self.flows.iter().map(|flow| {
            let mut figures = flow.figures();
            if flow.is_open && flow.stop >= LONGEST_RUN {
                figures[1].clear();
            }
            [&flow.ends[..], &figures].concat()
        });
        std::iter::once(heading).chain(rows)
    }

    /// Lines for `--flowFile`, among nodes with these names.
    pub fn lines(&self, names: &[String]) -> Result<String> {
        let nodes: BTreeMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let mut lines = String::new();
        for flow in &self.flows {
            for name in &flow.ends {
                let node = nodes.get(name.as_str()).with_context(|| {
                    format!(
                        "{}:{}: there is no node {}; the nodes go from {} to {}{}",
                        self.file,
                        flow.line,
                        quoted(name),
                        names[0],
                        names[names.len() - 1],
                        hint(name, nodes.keys().copied())
                    )
                })?;
                lines += &format!("{node} ");
            }
            lines += &(flow.figures().join(" ") + "\n");
        }
        Ok(lines)
    }
}
