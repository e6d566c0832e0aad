//! What manet-compare says of its flags, protocols and metrics.
//!
//! A report needs no simulator, so this is the committed copy of `manet-compare --describe`.
//! `make description` rewrites it, and a test of manet-compare keeps it equal to the program's.

use std::sync::LazyLock;

use serde::Deserialize;
use serde_json::Value;

/// That of the manet-compare of this release.
pub static DESCRIPTION: LazyLock<Description> = LazyLock::new(|| {
    let text = include_str!("../../../manet-compare/description.json");
    serde_json::from_str(text).expect("the description has this layout")
});

/// The part that manet-lab uses.
#[derive(Deserialize)]
pub struct Description {
    /// The version of the layout of the program's JSON.
    pub(crate) format: u32,
    flags: Vec<Flag>,
    protocols: Vec<Protocol>,
    shared_udp_ports: Vec<u16>,
    /// In the order of a report's columns.
    pub(crate) metrics: Vec<Metric>,
}

/// What a report calls a quantity.
#[derive(Deserialize)]
pub(crate) struct Title {
    title: String,
    unit: Option<String>,
}

impl Title {
    /// Such as `Delay, ms`. A title may end in its unit, as `Control packets` does.
    pub(crate) fn with_unit(&self) -> String {
        let title = &self.title;
        let is_new = |unit: &&String| title.rsplit(' ').next() != Some(unit);
        let unit = self.unit.as_ref().filter(is_new);
        unit.map_or(title.clone(), |unit| format!("{title}, {unit}"))
    }
}

/// One of the program's flags.
#[derive(Deserialize)]
pub struct Flag {
    name: String,
    #[serde(flatten)]
    pub(crate) title: Title,
    pub(crate) affects: Affects,
    /// Its value if nothing sets it.
    pub default: Value,
}

#[derive(PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Affects {
    /// The radio, movement or traffic.
    Network,
    Routing,
    Measurement,
    Output,
}

#[derive(Deserialize)]
struct Protocol {
    name: String,
    title: String,
    origin: String,
    udp_port: Option<u16>,
}

/// A figure of a whole run, which is `scale * member / per`.
#[derive(Deserialize)]
pub(crate) struct Metric {
    pub name: String,
    #[serde(flatten)]
    pub title: Title,
    least: Option<f64>,
    most: Option<f64>,
    /// `higher` or `lower`, if either is.
    pub better: Option<String>,
    pub shown: Shown,
    member: String,
    scale: f64,
    /// A number, or the name of another member.
    per: Value,
}

/// Whether reports give a metric a column and a drawing.
#[derive(PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Shown {
    Always,
    IfPresent,
    OnRequest,
}

impl Metric {
    pub fn limits(&self) -> [f64; 2] {
        [
            self.least.unwrap_or(f64::NEG_INFINITY),
            self.most.unwrap_or(f64::INFINITY),
        ]
    }

    /// `number` gives the members of a run's results.
    pub fn value(&self, number: impl Fn(&str) -> Option<f64>) -> Option<f64> {
        let per = self.per.as_f64().or_else(|| number(self.per.as_str()?))?;
        Some(self.scale * number(&self.member)? / per)
    }
}

impl Description {
    /// By its name in any letter case, as a study may write it.
    pub fn flag(&self, name: &str) -> Option<&Flag> {
        (self.flags.iter()).find(|flag| flag.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn metric(&self, name: &str) -> Option<&Metric> {
        self.metrics.iter().find(|metric| metric.name == name)
    }

    /// Such as `ns-3's AODV` for `aodv`.
    pub(crate) fn protocol_title(&self, name: &str) -> Option<&str> {
        let known = self.protocols.iter().find(|each| each.name == name);
        known.map(|each| each.title.as_str())
    }

    /// Whether a protocol comes with ns-3.
    pub(crate) fn is_stock(&self, protocol: &str) -> bool {
        (self.protocols.iter()).any(|each| each.name == protocol && each.origin == "ns-3")
    }

    /// The UDP ports of all routing's messages.
    pub fn routing_ports(&self) -> impl Iterator<Item = u16> {
        let own = self.protocols.iter().filter_map(|each| each.udp_port);
        own.chain(self.shared_udp_ports.iter().copied())
    }
}
