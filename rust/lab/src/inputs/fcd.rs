//! SUMO's floating car data in XML, read as a stream.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::samples::{Sample, Samples};
use super::times::sumo_clock;
use super::{LARGEST_STREAM, ParsedMovement, node_name, number};
use crate::text::{Stream, check_legible, quoted};

pub fn is_xml(start: &str) -> bool {
    let start = start.trim_start();
    ["<?xml", "<!--", "<fcd-export"]
        .iter()
        .any(|mark| start.starts_with(mark))
}

#[derive(Default)]
struct Export {
    samples: Samples,
    /// How many elements are open.
    depth: usize,
    /// That of the step which is open.
    time: Option<f64>,
    is_in_degrees: bool,
    skipped: BTreeSet<String>,
}

pub fn read(file: &str, stream: Stream) -> Result<ParsedMovement> {
    let mut reader = Reader::from_reader(stream);
    reader.config_mut().expand_empty_elements = true;
    let mut export = Export::default();
    let mut buffer = Vec::new();
    loop {
        reader.get_ref().check_size(LARGEST_STREAM)?;
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let line = reader.get_ref().line();
        let place = || format!("{file}:{line}");
        match event {
            Ok(Event::Start(element)) => export.open(&element, line).with_context(place)?,
            Ok(Event::End(_)) => export.close(),
            // SUMO begins its output with a comment that holds its options.
            Ok(Event::Comment(comment)) => {
                export.is_in_degrees |= comment.contains("<fcd-output.geo value=\"true\"");
            }
            Ok(Event::Eof) => {
                ensure!(
                    export.depth == 0,
                    "{}: <fcd-export> is not closed; is the file cut short?",
                    place()
                );
                break;
            }
            Ok(_) => {}
            Err(error) => bail!("{}: the XML is broken or cut short: {error}", place()),
        }
    }
    let mut samples = export.samples;
    samples.check_spellings(file, node_name)?;
    if export.is_in_degrees {
        samples.project(file)?;
    }
    let warning = |name: &String| {
        format!(
            "{} elements are skipped: only vehicles and persons are nodes",
            quoted(name)
        )
    };
    Ok(ParsedMovement {
        tracks: samples.into_tracks(file)?,
        warnings: export.skipped.iter().map(warning).collect(),
        begins_at_zero: false,
    })
}

impl Export {
    fn open(&mut self, element: &BytesStart, line: u64) -> Result<()> {
        self.depth += 1;
        match (self.depth, element.local_name().as_ref()) {
            (1, "fcd-export") => {}
            (1, other) => bail!(
                "the XML begins with {}; only <fcd-export> is read, which `sumo --fcd-output` writes",
                quoted(other)
            ),
            (2, "timestep") => {
                let [time] = attributes(element, ["time"])?;
                let time = time.context("time is missing")?;
                let time = sumo_clock(&time).map_or_else(|| number(&time), Ok)? + 0.0;
                self.samples.add_step(time);
                self.time = Some(time);
            }
            (_, kind @ ("vehicle" | "person")) => {
                let time = self
                    .time
                    .with_context(|| format!("<{kind}> is outside any <timestep>"))?;
                let [id, x, y, z] = attributes(element, ["id", "x", "y", "z"])?;
                let id = id.filter(|id| !id.is_empty()).context("id is missing")?;
                check_legible(&id)?;
                let place = [
                    number(&x.context("x is missing")?)?,
                    number(&y.context("y is missing")?)?,
                    z.map_or(Ok(0.0), |z| number(&z))?,
                ];
                self.samples
                    .add(id, kind == "person", Sample { time, place, line })?;
            }
            (2 | 3, other) if self.skipped.len() < 10 => {
                self.skipped.insert(other.to_owned());
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        if self.depth < 2 {
            self.time = None;
        }
    }
}

fn attributes<const COUNT: usize>(
    element: &BytesStart,
    names: [&str; COUNT],
) -> Result<[Option<String>; COUNT]> {
    let mut values = [const { None }; COUNT];
    for attribute in element.attributes() {
        let attribute = attribute?;
        if let Some(at) = names.iter().position(|name| *name == attribute.key.0) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            values[at] = Some(value.trim().to_owned());
        }
    }
    Ok(values)
}
