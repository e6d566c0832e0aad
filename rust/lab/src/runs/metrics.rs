//! The figures of one run, by name, from what `manet-compare` printed.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::arp::Arp;
use crate::description::DESCRIPTION;
use crate::plan::effects::Idle;
use crate::study::phases::{Grid, Phases};

/// A figure that a run does not have, such as the delay of no packets, is absent.
pub type Metrics = BTreeMap<String, f64>;
/// The parameters that played a part in a run. An attribute is `set.NAME` or `otherSet.NAME`.
pub type Used = BTreeMap<String, Value>;
/// Numbers of packets or nodes, by name.
pub type Counts = BTreeMap<String, f64>;

/// Only a run with batteries has it. If no node died, it is the run's end.
pub const FIRST_DEAD: &str = "first_dead_s";
/// How many batteries ran out.
pub const DEAD_NODES: &str = "dead_nodes";
/// The nodes that have energy left, at the end of a step or a phase.
pub const ALIVE: &str = "alive";
/// What a run took of the machine: CPU time and memory.
pub const COSTS: [&str; 2] = ["cpu_s", "memory_mb"];
/// The oracle's delivery less a protocol's, in the same run.
pub const ROUTING_LOSS: &str = "routing_loss";
/// Begins the name of the share of offered packets that one cause lost.
pub const LOST: &str = "lost.";
/// Begins the name of the count of nodes that have changed to a mode or role.
pub const ROLE: &str = "role.";
const OWN: &str = "own.";
/// What a step or a phase has, beside counts.
pub const OF_PHASES: [&str; 6] = [
    "delivery",
    "delay_ms",
    "control_per_s",
    "control_kb_per_s",
    "control_per_delivered",
    ALIVE,
];

/// Whether a run that lacks a figure had none of it, rather than no value for it.
pub fn is_count(name: &str) -> bool {
    [LOST, ROLE, OWN]
        .iter()
        .any(|prefix| name.starts_with(prefix))
}

/// Whether a figure counts nodes, in a whole run or in a phase.
pub fn is_of_nodes(name: &str) -> bool {
    let name = name.split('@').next().unwrap_or(name);
    name.starts_with(ROLE) || [ALIVE, DEAD_NODES].contains(&name)
}

/// From flags such as `--name=value`.
pub fn parameters_of<'a>(flags: impl Iterator<Item = &'a str>) -> Used {
    let pairs = flags.filter_map(|flag| flag.trim_start_matches('-').split_once('='));
    pairs
        .map(|(name, value)| (name.to_owned(), value.into()))
        .collect()
}

/// What a figure's axis says.
pub fn title(name: &str) -> String {
    if let Some(cause) = name.strip_prefix(LOST) {
        return format!("Lost to {cause}, %");
    }
    if let Some(role) = name.strip_prefix(ROLE) {
        return format!("Nodes that changed to {role}");
    }
    match name {
        ROUTING_LOSS => "Delivery below the oracle's, points".to_owned(),
        ALIVE => "Nodes alive".to_owned(),
        "control_per_s" => "Control packets/s".to_owned(),
        _ => (DESCRIPTION.metric(name)).map_or(name.to_owned(), |known| known.title.with_unit()),
    }
}

/// What a whole run, a kind of flow and a step of the series have in common.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Counters {
    start_s: f64,
    offered: f64,
    delivered: f64,
    delay_mean_ms: Option<f64>,
    control_packets: f64,
    control_bytes: f64,
    drops: Counts,
    roles: Counts,
    alive: Option<f64>,
}

#[derive(Deserialize)]
struct Parameters {
    protocol: String,
    set: BTreeMap<String, String>,
    arp: String,
    bin: f64,
    start: f64,
    stop: f64,
    #[serde(flatten)]
    rest: Used,
}

/// One flow's own figures, under `manet-compare`'s names.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Flow {
    /// A node's number or name, or an address and a port.
    pub source: Value,
    /// Likewise.
    pub destination: Value,
    /// `udp` or `tcp`.
    pub transport: Option<String>,
    /// When it began to send.
    pub start_s: Option<f64>,
    /// When it ceased.
    pub stop_s: Option<f64>,
    /// In packets.
    pub offered: Option<f64>,
    /// In packets.
    pub delivered: Option<f64>,
    /// From 0 to 1.
    pub delivery: Option<f64>,
    /// Of the delivered packets.
    pub delay_mean_ms: Option<f64>,
    /// Of the delivered packets.
    pub delay_p95_ms: Option<f64>,
    /// Of the delivered packets.
    pub hops_mean: Option<f64>,
    /// What arrived.
    pub throughput_kbps: Option<f64>,
    /// The mean change in delay from one packet to the next.
    pub jitter_ms: Option<f64>,
}

/// Packets that were lost alike: their flow, the node, the cause, whether the next hop was in reach,
/// and how many they were.
#[derive(Deserialize)]
pub(crate) struct Loss(pub usize, pub usize, pub String, pub Option<bool>, pub f64);

/// Columns by their names, with a figure or none for each node.
pub type NodeTable = BTreeMap<String, Vec<Option<f64>>>;

/// The part of a result that reports use.
#[derive(Deserialize)]
pub struct Outcome {
    /// The version of its layout.
    pub(crate) format: u32,
    /// Which ns-3 made it.
    pub ns3_version: String,
    /// A digest of the movement and the traffic.
    pub fingerprint: String,
    parameters: Parameters,
    /// The lost packets, by their cause.
    pub(crate) drops: Counts,
    /// The same in detail. Earlier releases stored none.
    pub(crate) losses: Option<Vec<Loss>>,
    /// The parts of the mean delay. Likewise.
    pub(crate) delay_parts_ms: Option<BTreeMap<String, Option<f64>>>,
    marked: Counters,
    unmarked: Counters,
    own: BTreeMap<String, Counts>,
    series: Vec<Counters>,
    /// The flags that played no part, if the release tells them.
    unused: Option<Vec<String>>,
    /// Earlier releases stored none.
    pub flows: Option<Vec<Flow>>,
    /// Likewise.
    pub nodes: Option<NodeTable>,
    /// The settings without effect, from format 2 on.
    idle: Option<BTreeMap<String, Idle>>,
    #[serde(flatten)]
    rest: BTreeMap<String, Value>,
}

/// Those that have a value, which a quotient of nothing has not.
pub(super) fn finite<Name: Into<String>>(
    figures: impl IntoIterator<Item = (Name, f64)>,
) -> Metrics {
    let known = figures.into_iter().filter(|(_, value)| value.is_finite());
    known.map(|(name, value)| (name.into(), value)).collect()
}

fn losses(drops: &Counts, offered: f64) -> impl Iterator<Item = (String, f64)> {
    (drops.iter()).map(move |(cause, count)| (format!("{LOST}{cause}"), 100.0 * count / offered))
}

fn drops_in<'a>(steps: impl IntoIterator<Item = &'a Counters>) -> Counts {
    let mut drops = Counts::new();
    for (cause, count) in steps.into_iter().flat_map(|step| &step.drops) {
        *drops.entry(cause.clone()).or_default() += count;
    }
    drops
}

impl Outcome {
    /// A member of the results. Earlier releases lack some.
    pub(crate) fn number(&self, name: &str) -> Option<f64> {
        self.rest.get(name)?.as_f64()
    }

    /// Whether it had batteries, and they all lasted.
    fn all_survived(&self) -> bool {
        let energy = self.parameters.rest.get("energy");
        energy.is_some_and(|joules| joules.as_f64() != Some(0.0))
            && self.number(DEAD_NODES) == Some(0.0)
    }

    /// Whether a line that the run printed warns of a setting without effect.
    pub(crate) fn is_of_idle_setting(&self, line: &str) -> bool {
        match &self.idle {
            Some(idle) => idle.iter().any(|(name, why)| why.is_told_in(line, name)),
            // Format 1 told of them in these words alone.
            None => line.contains(" has no effect"),
        }
    }

    /// What became of ARP, unless the protocol has no use for it.
    pub fn arp(&self) -> Option<Arp> {
        let flags = &self.parameters;
        let is_first_release = self.number("slot_us").is_none();
        (flags.protocol != "oracle").then(|| match flags.arp.as_str() {
            "filled" => Arp::Filled,
            "air" if !(is_first_release && self.repaired_arp_by_itself()) => Arp::Stock,
            _ => Arp::Repaired,
        })
    }

    /// In the first release, the module's protocols did unless `RepairArp` was false.
    fn repaired_arp_by_itself(&self) -> bool {
        let flags = &self.parameters;
        let family = match flags.protocol.as_str() {
            "plain-aodv" => "promotion",
            "plain-dsr" => "csr",
            // One that goes by its type's name is the user's own C++.
            other if DESCRIPTION.is_stock(other) || other.contains("::") => return false,
            own => own,
        };
        let default = format!("--ns3::{family}::RoutingProtocol::RepairArp=");
        let defaults = flags.rest.get("ns3").and_then(Value::as_array);
        let mut defaults = defaults.into_iter().flatten().filter_map(Value::as_str);
        let repair_arp = (flags.set.get("RepairArp").map(String::as_str))
            .or_else(|| defaults.find_map(|flag| flag.strip_prefix(&default)));
        !matches!(repair_arp, Some("false" | "f" | "0"))
    }

    /// Without those that are null, or that the run calls unused. With what follows from them for
    /// the radio, rounded for prose.
    pub fn used_parameters(&self) -> Used {
        let flags = &self.parameters;
        let mut all = flags.rest.clone();
        // Adding 0 turns -0 into 0.
        let rounded = |value: Option<f64>, steps: f64| {
            json!(value.map(|value| (value * steps).round() / steps + 0.0))
        };
        let named = [
            ("protocol", json!(flags.protocol)),
            ("set", json!(flags.set)),
            ("start", json!(flags.start)),
            ("stop", json!(flags.stop)),
            ("tx_power_dbm", rounded(self.number("tx_power_dbm"), 100.0)),
            ("reach_m", rounded(self.number("reach_m"), 10.0)),
            ("coverage_class", json!(self.number("coverage_class"))),
            ("slot_us", json!(self.number("slot_us"))),
        ];
        all.extend(named.map(|(name, value)| (name.to_owned(), value)));
        let mut used = Used::new();
        for (name, value) in all {
            match value {
                _ if self.unused.iter().flatten().any(|unused| *unused == name) => {}
                Value::Null => {}
                Value::Object(attributes) => used.extend(
                    attributes
                        .into_iter()
                        .map(|(key, value)| (format!("{name}.{key}"), value)),
                ),
                Value::Array(flags) if name == "ns3" => {
                    used.extend(parameters_of(flags.iter().filter_map(Value::as_str)))
                }
                value => drop(used.insert(name, value)),
            }
        }
        used
    }

    pub(crate) fn grid(&self) -> Grid {
        Grid::new(self.parameters.bin, self.parameters.stop)
    }

    /// The figures of the whole run, and as `NAME@PHASE` those of each phase that fits its steps.
    pub fn totals(&self, phases: &Phases) -> Metrics {
        let mut all = Vec::new();
        for metric in &DESCRIPTION.metrics {
            let value = metric.value(|name| self.number(name));
            all.extend(value.map(|value| (metric.name.clone(), value)));
        }
        if self.all_survived() {
            // Such runs are the longest-lived, so a mean without them would favour the worst protocol.
            all.push((FIRST_DEAD.to_owned(), self.grid().end));
        }
        let offered = self.number("offered").unwrap_or(f64::NAN);
        all.extend(losses(&self.drops, offered));
        if self.marked.offered > 0.0 {
            for (kind, counters) in [("marked", &self.marked), ("unmarked", &self.unmarked)] {
                let delivery = 100.0 * counters.delivered / counters.offered;
                all.push((format!("{kind}.delivery"), delivery));
                all.extend((counters.delay_mean_ms).map(|ms| (format!("{kind}.delay_ms"), ms)));
            }
        }
        for (table, counts) in &self.own {
            for (name, count) in counts {
                all.push((format!("{OWN}{table}.{name}"), *count));
            }
        }
        let grid = self.grid();
        for (phase, [from, to]) in phases.iter().filter(|(_, phase)| grid.fits(**phase)) {
            // Unlike its start, the middle of a step is clear of rounding.
            let middle = |step: &Counters| (step.start_s + grid.end_of(step.start_s)) / 2.0;
            let is_within = |step: &&Counters| (*from..*to).contains(&middle(step));
            for (name, value) in self.over(&Vec::from_iter(self.series.iter().filter(is_within))) {
                all.push((format!("{name}@{phase}"), value));
            }
        }
        finite(all)
    }

    /// The figures of each step in which traffic runs, with its start and end in milliseconds.
    /// The run's own steps are joined to last `seconds`.
    pub fn steps(&self, seconds: Option<f64>) -> impl Iterator<Item = ([u64; 2], Metrics)> {
        (self.joined(seconds)).map(|(span, steps)| (span, self.over(&Vec::from_iter(steps))))
    }

    /// For each of the same steps, the packets that were sent in it, and the drops among them.
    pub(crate) fn drops_by_step(
        &self,
        seconds: Option<f64>,
    ) -> impl Iterator<Item = ([u64; 2], f64, Counts)> {
        self.joined(seconds).map(|(span, steps)| {
            (
                span,
                steps.iter().map(|step| step.offered).sum(),
                drops_in(steps),
            )
        })
    }

    fn joined(&self, seconds: Option<f64>) -> impl Iterator<Item = ([u64; 2], &[Counters])> {
        let (grid, Parameters { start, stop, .. }) = (self.grid(), &self.parameters);
        let joined = seconds.map_or(1, |seconds| (seconds / grid.step).round() as usize);
        let milliseconds = |seconds: f64| (seconds * 1000.0).round() as u64;
        self.series.chunks(joined.max(1)).filter_map(move |steps| {
            let end = grid.end_of(steps.last()?.start_s);
            let span = [steps[0].start_s, end].map(milliseconds);
            let has_traffic = span[1] > milliseconds(*start) && span[0] < milliseconds(*stop);
            has_traffic.then_some((span, steps))
        })
    }

    fn over(&self, steps: &[&Counters]) -> Metrics {
        let sum = |of: fn(&Counters) -> f64| steps.iter().map(|step| of(step)).sum::<f64>();
        let (offered, delivered) = (sum(|step| step.offered), sum(|step| step.delivered));
        let control = sum(|step| step.control_packets);
        let length = |step: &&Counters| self.grid().end_of(step.start_s) - step.start_s;
        let seconds: f64 = steps.iter().map(length).sum();
        let delays = sum(|step| step.delay_mean_ms.unwrap_or(0.0) * step.delivered);
        let kilobytes = sum(|step| step.control_bytes) / 1000.0;
        let alive = steps.last().and_then(|step| step.alive);
        let values = [
            100.0 * delivered / offered,
            delays / delivered,
            control / seconds,
            kilobytes / seconds,
            control / delivered,
            alive.unwrap_or(f64::NAN),
        ];
        let mut metrics = finite(OF_PHASES.into_iter().zip(values));
        metrics.extend(finite(losses(&drops_in(steps.iter().copied()), offered)));
        for (role, count) in steps.last().iter().flat_map(|step| &step.roles) {
            metrics.insert(format!("{ROLE}{role}"), *count);
        }
        metrics
    }
}
