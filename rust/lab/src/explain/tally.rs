//! What the runs of one protocol at one point add up to.

use std::collections::BTreeMap;

use super::reasons::Reason;
use crate::runs::metrics::{Flow, Loss, Outcome};
use crate::study::phases::Phases;

/// How many of the worst flows, nodes and moments are kept.
const WORST: usize = 3;

/// Packets, or their share, by the reason for their loss.
#[derive(Default)]
pub struct Reasons(BTreeMap<Reason, f64>);

impl Reasons {
    fn add(&mut self, reason: Reason, amount: f64) {
        *self.0.entry(reason).or_default() += amount;
    }

    pub fn total(&self) -> f64 {
        self.0.values().fold(0.0, |sum, amount| sum + amount)
    }

    /// The largest first.
    pub fn ranked(&self) -> Vec<(Reason, f64)> {
        let mut all = Vec::from_iter(self.0.iter().map(|(reason, amount)| (*reason, *amount)));
        all.sort_by(|one, other| other.1.total_cmp(&one.1));
        all
    }
}

/// A flow, a node or a moment of one run.
pub struct Suspect {
    pub run: u32,
    pub name: String,
    pub lost: f64,
    /// A node has none.
    pub offered: Option<f64>,
    /// Empty if the run does not tell.
    pub reasons: Reasons,
}

/// Those that lost most, and of equals the first.
#[derive(Default)]
pub struct Worst(pub Vec<Suspect>);

impl Worst {
    fn add(&mut self, suspect: Suspect) {
        if suspect.lost > 0.0 {
            let place = self.0.partition_point(|each| each.lost >= suspect.lost);
            self.0.insert(place, suspect);
            self.0.truncate(WORST);
        }
    }
}

/// The flow or the moment whose packets took longest.
pub struct Slowest {
    pub run: u32,
    pub name: String,
    pub delay_ms: f64,
}

fn keep_slower(slowest: &mut Option<Slowest>, run: u32, name: &str, delay_ms: Option<f64>) {
    let least = slowest.as_ref().map_or(f64::NEG_INFINITY, |it| it.delay_ms);
    if let Some(delay_ms) = delay_ms.filter(|delay_ms| *delay_ms > least) {
        let name = name.to_owned();
        *slowest = Some(Slowest {
            run,
            name,
            delay_ms,
        });
    }
}

/// Shares and delays are sums over runs, so that their means are the report's.
#[derive(Default)]
pub struct Tally {
    pub missing: Vec<u32>,
    pub runs: usize,
    /// Those that offered a packet.
    pub sending: usize,
    /// Those that delivered one.
    pub delivering: usize,
    /// Those of a release that kept no details.
    pub old: usize,
    /// Those that lack even their flows' figures.
    pub without_flows: usize,
    /// Those in which no link can be known.
    pub without_reach: usize,
    /// Those in which a battery ran out.
    pub with_deaths: usize,
    /// In %, of each run that has it.
    pub path_shares: Vec<f64>,
    /// In % of the offered packets.
    pub lost: Reasons,
    pub delay_ms: f64,
    pub delay_parts_ms: BTreeMap<String, f64>,
    pub flows: Worst,
    pub nodes: Worst,
    pub moments: Worst,
    pub slowest_flow: Option<Slowest>,
    pub slowest_moment: Option<Slowest>,
}

/// One run, with what its nodes are called.
struct Run<'a> {
    number: u32,
    outcome: &'a Outcome,
    names: &'a [String],
    knows_paths: bool,
}

impl Run<'_> {
    fn node(&self, node: usize) -> String {
        self.names.get(node).cloned().unwrap_or(node.to_string())
    }

    fn flow(&self, index: usize, flow: &Flow) -> String {
        let ends = [&flow.source, &flow.destination];
        let [from, to] = ends.map(|end| {
            end.as_u64()
                .map_or(end.to_string(), |node| self.node(node as usize))
        });
        format!("flow {index} ({from} → {to})")
    }

    fn reasons(&self, drops: &BTreeMap<String, f64>) -> Reasons {
        let mut reasons = Reasons::default();
        for (cause, packets) in drops {
            reasons.add(Reason::of(cause, None, self.knows_paths), *packets);
        }
        reasons
    }
}

impl Tally {
    /// `step` is the length of a moment, if it is not the run's own.
    pub fn add(
        &mut self,
        number: u32,
        outcome: &Outcome,
        names: &[String],
        step: Option<f64>,
        phases: &Phases,
    ) {
        self.runs += 1;
        let offered = outcome.number("offered").unwrap_or(0.0);
        if offered == 0.0 {
            return;
        }
        // The first release told no partitions apart, and stated no reach.
        let has_reach = outcome.number("reach_m").is_some();
        let knows_paths =
            has_reach && (outcome.format > 1 || outcome.drops.contains_key("partitioned"));
        let run = Run {
            number,
            outcome,
            names,
            knows_paths,
        };
        self.sending += 1;
        self.with_deaths += usize::from(outcome.number("first_dead_s").is_some());
        self.old += usize::from(outcome.losses.is_none());
        self.without_flows += usize::from(outcome.flows.is_none());
        self.without_reach += usize::from(outcome.losses.is_some() && !has_reach);
        (self.path_shares).extend(outcome.number("path_share").map(|share| 100.0 * share));
        for (reason, packets) in self.add_losses(&run).0 {
            self.lost.add(reason, 100.0 * packets / offered);
        }
        self.add_moments(&run, step, phases);
        if let Some(delay_ms) = outcome.number("delay_mean_ms") {
            self.delivering += 1;
            self.delay_ms += delay_ms;
            for (part, ms) in outcome.delay_parts_ms.iter().flatten() {
                *self.delay_parts_ms.entry(part.clone()).or_default() += ms.unwrap_or(0.0);
            }
        }
    }

    /// Sees to the flows and the nodes, and returns all of the run's losses.
    fn add_losses(&mut self, run: &Run) -> Reasons {
        let mut all = Reasons::default();
        let mut of_flows = BTreeMap::<usize, Reasons>::new();
        let mut of_nodes = BTreeMap::<usize, Reasons>::new();
        for Loss(flow, node, cause, in_reach, packets) in run.outcome.losses.iter().flatten() {
            let reason = Reason::of(cause, *in_reach, run.knows_paths);
            all.add(reason, *packets);
            of_flows.entry(*flow).or_default().add(reason, *packets);
            // No node is to blame for these, and they would hide those that are.
            if reason != Reason::Partition {
                of_nodes.entry(*node).or_default().add(reason, *packets);
            }
        }
        for (index, flow) in run.outcome.flows.iter().flatten().enumerate() {
            let name = run.flow(index, flow);
            keep_slower(
                &mut self.slowest_flow,
                run.number,
                &name,
                flow.delay_mean_ms,
            );
            self.flows.add(Suspect {
                run: run.number,
                name,
                lost: flow.offered.unwrap_or(0.0) - flow.delivered.unwrap_or(0.0),
                offered: flow.offered,
                reasons: of_flows.remove(&index).unwrap_or_default(),
            });
        }
        for (node, reasons) in of_nodes {
            self.nodes.add(Suspect {
                run: run.number,
                name: format!("node {}", run.node(node)),
                lost: reasons.total(),
                offered: None,
                reasons,
            });
        }
        match run.outcome.losses {
            Some(_) => all,
            None => run.reasons(&run.outcome.drops),
        }
    }

    fn add_moments(&mut self, run: &Run, step: Option<f64>, phases: &Phases) {
        let steps = run.outcome.drops_by_step(step).zip(run.outcome.steps(step));
        for ((span, offered, mut drops), (_, metrics)) in steps {
            let [from, to] = span.map(|milliseconds| milliseconds as f64 / 1000.0);
            let within = phases
                .iter()
                .filter(|(_, [start, end])| *start <= from && to <= *end);
            let within = String::from_iter(within.map(|(name, _)| format!(" in {name}")).take(1));
            let name = format!("{from}–{to} s{within}");
            keep_slower(
                &mut self.slowest_moment,
                run.number,
                &name,
                metrics.get("delay_ms").copied(),
            );
            // The series does not tell whether a next hop was in reach, so these go together.
            if let Some(packets) = drops.remove("next_hop_left") {
                *drops.entry("mac_retries".to_owned()).or_default() += packets;
            }
            let reasons = run.reasons(&drops);
            self.moments.add(Suspect {
                run: run.number,
                name,
                lost: reasons.total(),
                offered: Some(offered),
                reasons,
            });
        }
    }
}
