//! The metrics by which AODV can choose among paths. `best_path.rs` does the choosing.

use std::marker::PhantomData;

use manet_core::links::{CostLimits, MAX_LINK_COST, Metric, SignalCost, WeakLinkRule};
use manet_core::{Hop, Link, LinkMetric, Needs, PathMetric, Protocol, Rng, Wrapped, Wrapper};

use crate::best_path::BestPaths;
use crate::config::NEEDS_HELLOS;
use crate::{Aodv, Config};

/// Plain AODV that routes by the metric `M`, under that metric's name. A crate offers it as
/// `Registration::of::<AodvWith<Mine>>()`.
pub type AodvWith<M> = Wrapped<ByMetric<M>>;

/// The wrapper of [`AodvWith`].
#[derive(Debug)]
pub struct ByMetric<M>(PhantomData<M>);

/// Those that a metric decides, or leaves without effect.
const DECIDED: [&str; 9] = [
    "LinkMetric",
    "WeakLinkSnr",
    "WeakLinkCost",
    "BestPath",
    "TtlStart",
    "TtlIncrement",
    "TtlThreshold",
    "DestinationOnly",
    "GratuitousReply",
];

manet_core::parameters! {
    /// The parameters of AODV under a metric of yours.
    pub struct MetricConfig {}
    include {
        /// Those that keep their effect.
        aodv: Config [except DECIDED] = [("BestPath", "true")],
    }
}

impl<M: PathMetric + Default> Wrapper for ByMetric<M> {
    const NAME: &'static str = M::NAME;
    const NEEDS: Needs = Aodv::NEEDS.and(M::NEEDS);

    type Base = Aodv;
    type Config = MetricConfig;

    fn base_config(config: &MetricConfig) -> &Config {
        &config.aodv
    }

    fn new(_config: &MetricConfig, aodv: &mut Aodv, _rng: Rng) -> Self {
        aodv.set_path_metric(M::default());
        Self(PhantomData)
    }
}

impl Aodv {
    /// Has searches find the best path by `metric`. Call it before the first step, in a wrapper whose
    /// needs are `Aodv::NEEDS.and(M::NEEDS)`.
    pub fn set_path_metric<M: PathMetric>(&mut self, metric: M) {
        let needs = metric.needs();
        self.best_paths = Some(BestPaths::new(Box::new(metric), needs));
    }

    /// Has searches find the path whose links have the least sum of costs. Call it before the first
    /// step. The node at a hop's end gives its cost. [`MetricConfig`] has the parameters that then act.
    ///
    /// # Panics
    /// Without HELLOs.
    pub fn set_link_metric(&mut self, metric: Box<dyn LinkMetric>) {
        assert!(self.config.enable_hello, "{NEEDS_HELLOS}");
        let limits = CostLimits::new(self.config.hello_interval);
        self.links.set_metric(metric, limits);
        self.set_path_metric(Sum(|link| {
            link.and_then(Link::cost).unwrap_or(MAX_LINK_COST)
        }));
    }

    pub(crate) fn follow_metric_parameters(&mut self) {
        if self.config.link_metric != Metric::HopCount {
            self.links.set_weak_link_rule(WeakLinkRule {
                snr_db: self.config.weak_link_snr,
                ..WeakLinkRule::NEVER
            });
            self.set_link_metric(self.config.link_metric.build(SignalCost {
                weak_cost: self.config.weak_link_cost,
                graded: false,
            }));
        } else if self.config.best_path {
            self.set_path_metric(Sum(|_| 1));
        }
    }
}

/// Of the costs of links, whose HELLOs may not be heard.
struct Sum(fn(Option<&Link>) -> u32);

impl PathMetric for Sum {
    const NAME: &'static str = Aodv::NAME;

    fn start(&self) -> f64 {
        0.0
    }

    fn extend(&mut self, path: f64, hop: &Hop<'_>) -> f64 {
        path + f64::from(self.0(hop.link))
    }

    fn is_better(&self, a: f64, b: f64) -> bool {
        a < b
    }
}
