//! Flows from a table or a cbrgen script.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::lines::Lines;
use super::table::{Column, Field, SECONDS, Table, letters_of, words_of};
use super::{LARGEST_FILE, LONGEST_RUN, cbrgen, tcl, warning_about};
use crate::text::{self, hint, quoted};

const MOST_FLOWS: usize = 1_000_000;
pub(super) const KIND_OF_TCP: &str =
    "is read as TCP, whose kind the setting \"ns3::TcpL4Protocol::SocketType\" chooses";
/// The last words of headings of names and notes.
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
/// How many of the columns every table has.
const USUAL: usize = 6;
const COLUMNS: [Column; 8] = [
    Column::name(&["source", "src", "from"]),
    Column::name(&["destination", "dst", "dest", "to"]),
    Column::number(&["start", "starttime"], SECONDS),
    Column::number(&["stop", "stoptime", "end", "endtime"], SECONDS),
    Column::number(&["packetRate", "pps"], &["pps", "1s", "packetss", "hz"]),
    Column::number(&["payload", "packetsize", "size", "bytes"], &["bytes", "b"]),
    Column::number(&["onTime", "on", "bursttime"], SECONDS),
    Column::number(&["offTime", "off", "idletime"], SECONDS),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Transport {
    Udp,
    Tcp,
}

pub(super) struct Flow {
    line: u64,
    ends: [String; 2],
    start: f64,
    stop: f64,
    /// 0 for as fast as TCP goes.
    packet_rate: f64,
    payload: f64,
    transport: Transport,
    /// The means of the times on and off.
    bursts: Option<[f64; 2]>,
    /// The file gives no stop time, so `stop` is only a bound.
    pub is_open: bool,
}

impl Flow {
    pub fn new(
        line: u64,
        ends: [String; 2],
        figures: [f64; 4],
        transport: Transport,
        bursts: Option<[f64; 2]>,
    ) -> Result<Self> {
        let [start, stop, packet_rate, payload] = figures;
        ensure!(ends[0] != ends[1], "node {} sends to itself", ends[0]);
        ensure!(
            0.0 <= start && start < stop,
            "start must be 0 or more and before stop, not {start} and {stop}"
        );
        let is_bulk = transport == Transport::Tcp && packet_rate == 0.0 && bursts.is_none();
        ensure!(
            bursts.is_none_or(|[on, off]| on >= 0.001 && off > 0.0),
            "onTime must be at least 0.001 s, and offTime more than 0"
        );
        ensure!(
            is_bulk || (0.001..=1e5).contains(&packet_rate),
            "packetRate must be from 0.001 to 100000 packets a second, not {packet_rate}; only TCP without bursts may have 0, for bulk"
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
            transport,
            bursts,
            is_open: false,
        })
    }

    fn figures(&self) -> [String; 4] {
        [self.start, self.stop, self.packet_rate, self.payload].map(|number| number.to_string())
    }
}

fn is_about_transport(heading: &str) -> bool {
    let is_transport = |word: &String| ["transport", "protocol", "proto"].contains(&word.as_str());
    words_of(heading).iter().any(is_transport)
}

fn is_remark(heading: &str) -> bool {
    let is_last = |word: &String| REMARKS.contains(&word.as_str()) || word == "0";
    !is_about_transport(heading) && words_of(heading).last().is_none_or(is_last)
}

/// The transport that a cell names. In a column about the transport, it must name one.
fn transport_in(heading: &str, cell: &str) -> Result<Option<Transport>> {
    let is_about_it = is_about_transport(heading);
    let words = words_of(cell);
    let says = |name: &str| words.iter().any(|word| word.starts_with(name));
    if says("tcp") || says("ftp") || is_about_it && cell == "6" {
        return Ok(Some(Transport::Tcp));
    }
    let is_udp = says("udp") || is_about_it && (cell == "17" || letters_of(cell) == "cbr");
    ensure!(
        is_udp || !is_about_it,
        "{} is {}, but a flow's transport must be UDP or TCP; if the column is about something else, rename it",
        quoted(heading),
        quoted(cell)
    );
    Ok(is_udp.then_some(Transport::Udp))
}

/// The transport of a row, from the headings and cells of its other columns.
fn transport_of<'a>(
    cells: impl Iterator<Item = (&'a str, &'a str)>,
    warnings: &mut BTreeSet<String>,
) -> Result<Transport> {
    let mut transport = None;
    let mut hinting = None;
    for (heading, cell) in cells {
        // A remark may mention a transport without meaning it, as "not TCP" does.
        let letters = letters_of(cell);
        if !["tcp", "udp"].contains(&letters.as_str()) && is_remark(heading) {
            if letters.starts_with("tcp") || letters.starts_with("ftp") {
                hinting = Some(heading);
            }
            continue;
        }
        let named = transport_in(heading, cell)?;
        if let Some(named) = named {
            let earlier = transport.replace(named).unwrap_or(named);
            ensure!(earlier == named, "the row names both UDP and TCP");
        }
        let known = ["udp", "tcp", "cbr", "ftp"].iter();
        let rest = known.fold(letters, |rest, word| rest.replace(word, ""));
        warnings.extend(match named {
            _ if rest.is_empty() => None,
            Some(_) if ["6", "17"].contains(&cell) => None,
            Some(Transport::Tcp) => Some(format!("{} {KIND_OF_TCP}", quoted(cell))),
            _ => Some(format!("the column {} is not read", quoted(heading))),
        });
    }
    if let (None, Some(heading)) = (transport, hinting) {
        warnings.insert(format!(
            "the column {} hints at TCP, but such flows are read as UDP; add a column transport",
            quoted(heading)
        ));
    }
    Ok(transport.unwrap_or(Transport::Udp))
}

fn read_table(file: &str, lines: &Lines) -> Result<(Vec<Flow>, Vec<String>)> {
    let table = Table::find(file, lines, &COLUMNS, USUAL)?;
    let fields = COLUMNS[..USUAL].iter().map(|column| table.required(column));
    let fields = fields.collect::<Result<Vec<_>>>()?;
    let (on, off) = (
        table.optional(&COLUMNS[USUAL])?,
        table.optional(&COLUMNS[USUAL + 1])?,
    );
    let spare: Vec<_> = table.spare().collect();
    let mut warnings = BTreeSet::new();
    let mut flows = Vec::new();
    table.for_each_row(|row| {
        ensure!(flows.len() < MOST_FLOWS, "the limit is {MOST_FLOWS} flows");
        let cells = spare
            .iter()
            .filter_map(|&field| Some((table.heading_of(field), row.get(field)?)));
        let transport = transport_of(cells, &mut warnings)?;
        let optional = |field: Option<Field>| {
            let field = field.filter(|field| row.get(*field).is_some());
            field.map(|field| row.number(field)).transpose()
        };
        let bursts = match (optional(on)?, optional(off)?) {
            (None, None) | (_, Some(0.0)) => None,
            (Some(on), Some(off)) => Some([on, off]),
            _ => bail!("an on-off flow needs both onTime and offTime"),
        };
        let is_bulk = |cell: &str| ["bulk", "max"].contains(&letters_of(cell).as_str());
        let number = |column: usize| row.number(fields[column]);
        let rate = match transport == Transport::Tcp && row.get(fields[4]).is_none_or(is_bulk) {
            true => 0.0,
            false => number(4)?,
        };
        let ends = [row.name(fields[0])?, row.name(fields[1])?];
        let figures = [number(2)?, number(3)?, rate, number(5)?];
        flows.push(Flow::new(row.line, ends, figures, transport, bursts)?);
        Ok(())
    })?;
    Ok((flows, warnings.into_iter().collect()))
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
            false => read_table(&file, &Lines::Held(text))?,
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
        let has_tcp = self
            .flows
            .iter()
            .any(|flow| flow.transport == Transport::Tcp);
        let has_bursts = self.flows.iter().any(|flow| flow.bursts.is_some());
        let columns = &COLUMNS[..if has_bursts { COLUMNS.len() } else { USUAL }];
        let titles = columns
            .iter()
            .map(Column::title)
            .chain(has_tcp.then_some("transport"));
        let heading = titles.map(str::to_owned).collect();
        let rows = self.flows.iter().map(move |flow| {
            let mut figures = flow.figures();
            if flow.is_open && flow.stop >= LONGEST_RUN {
                figures[1].clear();
            }
            let mut row = [&flow.ends[..], &figures].concat();
            row.extend(flow.bursts.iter().flatten().map(f64::to_string));
            row.resize(columns.len(), String::new());
            row.extend(has_tcp.then(|| match flow.transport {
                Transport::Udp => "UDP".to_owned(),
                Transport::Tcp => "TCP".to_owned(),
            }));
            row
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
            lines += &flow.figures().join(" ");
            if flow.transport == Transport::Tcp {
                lines += " tcp";
            }
            if let Some([on, off]) = flow.bursts {
                lines += &format!(" on {on} off {off}");
            }
            lines.push('\n');
        }
        Ok(lines)
    }
}
