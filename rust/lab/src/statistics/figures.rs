//! Which figures a report shows, and which end of each is the good one.

use manet_traces::text::spelt;

use super::{CAUSES, Cause, Results, Run, is_loss};
use crate::description::{DESCRIPTION, Shown};
use crate::runs::metrics::{ALIVE, COSTS, DEAD_NODES, FIRST_DEAD, LOST, ROUTING_LOSS};

/// Control traffic counts twice, since packets alone flatter a protocol whose packets are large.
const KEY: [&str; 4] = ["delivery", "delay_ms", "control_packets", "control_kb"];
const THROUGHPUT: &str = "throughput_kbps";
const ENERGY: &str = "energy_j";
const ENERGY_ABOVE_IDLE: &str = "energy_above_idle_j";

/// Which end of a figure leads.
#[derive(Clone, Copy)]
pub struct Sense {
    /// Whether it is the high one.
    pub is_rising: bool,
    /// Whether a protocol is better for leading. If not, it is only higher or lower.
    pub is_merit: bool,
}

impl Results<'_> {
    /// The figures that get a column in the tables, and a drawing.
    pub fn main_figures(&self) -> Vec<&str> {
        let names = self.metric_names();
        let usual = (DESCRIPTION.metrics.iter()).filter(|metric| match metric.shown {
            Shown::Always => true,
            Shown::IfPresent => names.contains(metric.name.as_str()),
            Shown::OnRequest => match metric.name.as_str() {
                ENERGY => self.has_total_energy_alone(),
                DEAD_NODES => self.has_deaths(),
                _ => false,
            },
        });
        let usual = usual.map(|metric| metric.name.as_str());
        let Some(script) = &self.study.script else {
            return self.with_requested(usual.collect());
        };
        let known = |wanted: &String| spelt(wanted, names.iter().copied());
        let chosen: Vec<&str> = script.figures.iter().filter_map(known).collect();
        if !chosen.is_empty() {
            return self.with_requested(chosen);
        }
        let own = self.own_figures.iter().map(String::as_str);
        let all = usual.filter(|name| !self.is_own(name)).chain(own);
        all.filter(|name| names.contains(name)).collect()
    }

    fn with_requested<'a>(&'a self, mut figures: Vec<&'a str>) -> Vec<&'a str> {
        for name in self.requested_figures() {
            if !figures.contains(&name) {
                figures.push(name);
            }
        }
        figures
    }

    /// Those of the study's `figures`, and of its precision, that some run has.
    pub(crate) fn requested_figures(&self) -> Vec<&str> {
        let precise = (self.study.precision.iter()).flat_map(|it| it.within.keys());
        let wanted: Vec<_> = self.study.figures.iter().chain(precise).collect();
        if wanted.is_empty() {
            return Vec::new();
        }
        let names = self.metric_names();
        let known = |wanted: &String| spelt(wanted, names.iter().copied());
        wanted.into_iter().filter_map(known).collect()
    }

    pub(crate) fn has_deaths(&self) -> bool {
        self.runs().any(|run| run.value(DEAD_NODES) > Some(0.0))
    }

    /// As the runs of earlier releases have.
    fn has_total_energy_alone(&self) -> bool {
        let is_so =
            |run: &Run| run.value(ENERGY).is_some() && run.value(ENERGY_ABOVE_IDLE).is_none();
        self.runs().any(is_so)
    }

    /// The few that the findings and the first table are about. The first is the main one.
    pub fn key_figures(&self) -> Vec<&str> {
        let mut figures = self.main_figures();
        let requested = self.requested_figures();
        if self.study.script.is_some() {
            let mut places = 0..;
            figures.retain(|name| places.next() < Some(KEY.len()) || requested.contains(name));
            return figures;
        }
        let mut cells = self.cells.iter().flatten();
        // TCP resends what is lost, so its delivery says little.
        let has_tcp = cells.any(|cell| {
            let mut flows = cell.flows.values().flatten();
            flows.any(|flow| flow.transport.as_deref() == Some("tcp"))
        });
        figures.retain(|name| match *name {
            THROUGHPUT if has_tcp => true,
            FIRST_DEAD => true,
            _ => KEY.contains(name) || requested.contains(name),
        });
        figures
    }

    /// The causes that some run met, and before them the loss against the oracle.
    pub fn loss_figures(&self) -> Vec<&str> {
        let names = self.metric_names();
        let known = CAUSES.iter().map(|cause| cause.metric);
        let known = ([ROUTING_LOSS].into_iter().chain(known)).filter(|name| names.contains(name));
        let others = (names.iter().copied()).filter(|it| is_loss(it) && Cause::of(it).is_none());
        known.chain(others).filter(|it| !self.is_own(it)).collect()
    }

    /// Those that some run has of a metric, from the earliest phase on.
    pub fn phase_figures(&self, metrics: &[&str]) -> Vec<&str> {
        let names = self.metric_names();
        let mut phases = Vec::from_iter(&self.study.phases);
        phases.sort_by(|(_, a), (_, b)| a[0].total_cmp(&b[0]));
        let of = |metric| (phases.iter()).map(move |(phase, _)| format!("{metric}@{phase}"));
        let wanted = metrics.iter().flat_map(of);
        wanted.filter_map(|it| names.get(&*it).copied()).collect()
    }

    /// Of a script's own figure nothing is known, and one that misses packets may flatter.
    pub fn sense(&self, name: &str) -> Sense {
        let metric = name.split('@').next().unwrap_or(name);
        let of_a_kind = (metric.strip_prefix("marked.")).or(metric.strip_prefix("unmarked."));
        let better = match of_a_kind.unwrap_or(metric) {
            _ if self.is_own(name) => None,
            ALIVE => Some("higher"),
            ROUTING_LOSS | "control_per_s" | "control_kb_per_s" => Some("lower"),
            metric if COSTS.contains(&metric) => Some("lower"),
            metric => DESCRIPTION
                .metric(metric)
                .and_then(|it| it.better.as_deref()),
        };
        let is_whole = self.script_runs.qualified(name, String::new()).is_empty();
        Sense {
            // What one cause spares, another may lose, so less of one is no merit.
            is_rising: better != Some("lower") && !metric.starts_with(LOST),
            is_merit: better.is_some() && is_whole,
        }
    }
}
