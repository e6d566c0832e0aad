//! The wider context (3, 6.2): statistics that spread from HELLO to HELLO.
//!
//! A node's mean over n hops is the mean of its own and its neighbours' over n - 1. So a HELLO's
//! size does not depend on the network's, nothing is heard from further than n hops, and near nodes
//! weigh more than far ones, as 6.2 suggests.

use serde::Serialize;

use crate::Amahr;
use crate::wire::Summary;

const UNKNOWN: u16 = u16::MAX;
/// On the wire a size is a logarithm, so that it is as exact under a light load as under a heavy one.
const STEPS_PER_DOUBLING: f64 = 1024.0;
const LOG_OF_LEAST: f64 = -24.0;

type Values = [Option<f64>; 9];

/// Means over the nodes within `ContextHops`, or the node's own values if that is 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Context {
    /// The data packets that a node and its neighbours route in a second.
    pub load: f64,
    /// The share of a node's neighbours that are new in a second.
    pub mobility: f64,
    /// The power of the HELLOs that a node receives, in dBm, if any radio reports it.
    pub signal: Option<f64>,
    /// The frames that a node's queues drop in a second.
    pub congestion_drops: f64,
    /// The data packets that a node's applications send in a second.
    pub offered: f64,
    /// Those of them that are for a destination not in use.
    pub calls: f64,
    /// The packets that a node's routing and queues drop in a second.
    pub losses: f64,
    /// The control messages that a node sends in a second.
    pub control: f64,
    /// Of the nodes under `Learn`, the share that prefer a proactive mode.
    pub votes: Option<f64>,
}

impl Context {
    fn values(self) -> Values {
        [
            Some(self.load),
            Some(self.mobility),
            self.signal.map(|dbm| -dbm),
            Some(self.congestion_drops),
            Some(self.offered),
            Some(self.losses),
            Some(self.control),
            self.votes,
            Some(self.calls),
        ]
    }

    fn from_values(values: Values) -> Self {
        let known = |index: usize| values[index].unwrap_or(0.0);
        Self {
            load: known(0),
            mobility: known(1),
            signal: values[2].map(|size| -size),
            congestion_drops: known(3),
            offered: known(4),
            calls: known(8),
            losses: known(5),
            control: known(6),
            votes: values[7].map(|share| share.min(1.0)),
        }
    }
}

fn encode(values: Values) -> Summary {
    let steps = |size: f64| ((size.log2() - LOG_OF_LEAST) * STEPS_PER_DOUBLING).round() as u16;
    values.map(|value| value.map_or(UNKNOWN, |size| steps(size.max(0.0)).min(UNKNOWN - 1)))
}

fn decode(summary: &Summary, index: usize) -> Option<f64> {
    match summary[index] {
        UNKNOWN => None,
        0 => Some(0.0),
        steps => Some((f64::from(steps) / STEPS_PER_DOUBLING + LOG_OF_LEAST).exp2()),
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), each| (sum + each, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Amahr {
    /// What the monitoring agent knows of the network around the node.
    pub fn context(&self) -> Context {
        let hops = self.config.context_hops();
        let widest = (0..hops).fold(self.own_values(), |near, hops| self.widen(near, hops));
        Context::from_values(widest)
    }

    /// For a HELLO: the means over 0 hops, and up to one fewer than the neighbours look.
    pub(crate) fn summaries(&self) -> Vec<Summary> {
        let mut values = None;
        let next = |hops: u8| {
            let wider = values.map_or_else(|| self.own_values(), |near| self.widen(near, hops - 1));
            encode(*values.insert(wider))
        };
        (0..self.config.context_hops()).map(next).collect()
    }

    fn own_values(&self) -> Values {
        let monitor = &self.monitor;
        let own = Context {
            load: self.load(),
            mobility: self.mobility.rate(),
            signal: mean(self.links.iter().filter_map(|(_, peer)| peer.signal)),
            congestion_drops: monitor.congestion_drops.per_second(),
            offered: monitor.offered.per_second(),
            calls: monitor.calls.per_second(),
            losses: monitor.routing_drops.per_second() + monitor.congestion_drops.per_second(),
            control: monitor.control.per_second(),
            votes: self.vote().map(f64::from),
        };
        own.values()
    }

    /// The means over one hop more than `hops`. A neighbour that looks less far gives its widest.
    fn widen(&self, own: Values, hops: u8) -> Values {
        std::array::from_fn(|index| {
            let theirs = self.links.iter().filter_map(|(_, peer)| {
                let summary = peer.context.get(usize::from(hops));
                decode(summary.or(peer.context.last())?, index)
            });
            mean(theirs.chain(own[index]))
        })
    }
}
