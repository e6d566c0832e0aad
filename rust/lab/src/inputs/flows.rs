//! Flows from a table.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::LARGEST_FILE;
use super::table::{Column, Row, Table};
use crate::text::{self, nearest, quoted};

const MOST_FLOWS: usize = 1_000_000;
const SECONDS: &[&str] = &["s", "sec", "seconds"];
const COLUMNS: [Column; 6] = [
    Column::name(&["source", "src", "from"]),
    Column::name(&["destination", "dst", "dest", "to"]),
    Column::number(&["start", "starttime"], SECONDS),
    Column::number(&["stop", "stoptime", "end", "endtime"], SECONDS),
    Column::number(&["packetRate", "pps"], &["pps", "1s", "packetss", "hz"]),
    Column::number(&["payload", "packetsize", "size", "bytes"], &["bytes", "b"]),
];

struct Flow {
    line: u64,
    ends: [String; 2],
    start: f64,
    stop: f64,
    packet_rate: f64,
    payload: f64,
}

impl Flow {
    fn from(row: &Row) -> Result<Self> {
        let ends = [row.name(0)?, row.name(1)?];
        let (start, stop) = (row.number(2)?, row.number(3)?);
        let (packet_rate, payload) = (row.number(4)?, row.number(5)?);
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
            line: row.line,
            ends,
            start,
            stop,
            packet_rate,
            payload,
        })
    }

    fn figures(&self) -> [String; 4] {
        [self.start, self.stop, self.packet_rate, self.payload].map(|number| number.to_string())
    }
}

/// At least one flow, in the order of the file.
pub struct Flows {
    file: String,
    flows: Vec<Flow>,
}

impl Flows {
    /// Reads a table.
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, LARGEST_FILE)?;
        let file = path.display().to_string();
        let mut flows = Vec::new();
        Table::find(&file, &text, &COLUMNS)?.for_each_row(|row| {
            ensure!(flows.len() < MOST_FLOWS, "the limit is {MOST_FLOWS} flows");
            flows.push(Flow::from(row)?);
            Ok(())
        })?;
        ensure!(!flows.is_empty(), "{file}: it has no flows");
        Ok(Self { file, flows })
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
        let rows = self
            .flows
            .iter()
            .map(|flow| [&flow.ends[..], &flow.figures()].concat());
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
                        "{}:{}: there is no node {}; the nodes go from {} to {}, and the nearest is {}",
                        self.file,
                        flow.line,
                        quoted(name),
                        names[0],
                        names[names.len() - 1],
                        nearest(name, nodes.keys().copied())
                    )
                })?;
                lines += &format!("{node} ");
            }
            lines += &(flow.figures().join(" ") + "\n");
        }
        Ok(lines)
    }
}
