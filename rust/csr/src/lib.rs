//! CSR, Cluster Source Routing: DSR that grows cells and a route server where the network is dense
//! and stable.
//!
//! It is due to F. Jaddi and B. Paillassa. Section numbers in comments are those of the summary
//! that `docs/csr.md` names. That page also has the design of all that the summary leaves open.

mod adaptation;
mod cells;
mod cluster;
mod config;
mod election;
mod queries;
mod registration;
mod server;
pub mod wire;

use manet_core::{
    Actions, Address, Input, Needs, Protocol, Rng, Route, Time, TraceKind, TraceSpec, earliest,
};
use manet_dsr::Dsr;
use serde_json::json;

use cluster::{Cluster, Turn};
pub use cluster::{State, Status};
pub use config::{ClusterConfig, Config};

/// One node's CSR.
#[derive(Debug)]
pub struct Csr {
    dsr: Dsr,
    /// `None` in a node that runs plain DSR.
    cluster: Option<Cluster>,
}

impl Csr {
    /// Which route discovery it uses.
    pub fn state(&self) -> State {
        self.cluster
            .as_ref()
            .map_or(State::Dsr, |cluster| cluster.state)
    }

    /// Its place in the hierarchy.
    pub fn status(&self) -> Status {
        self.cluster
            .as_ref()
            .map_or(Status::Undefined, |cluster| cluster.status)
    }

    /// The server that it last heard of, which may be itself.
    pub fn server(&self) -> Option<Address> {
        Some(self.cluster.as_ref()?.known_server?.rank.id)
    }
}

impl Protocol for Csr {
    const NAME: &'static str = "csr";
    const NEEDS: Needs = Dsr::NEEDS;
    const TRACES: &'static [TraceSpec] = &[
        TraceSpec {
            name: State::TRACE,
            kind: TraceKind::Change,
            meaning: "The node went from one of DSR, DSR+ and CSR to another.",
        },
        TraceSpec {
            name: Status::TRACE,
            kind: TraceKind::Change,
            meaning: "The node went from one of Undefined, Node, ClusterHead and Server to another.",
        },
    ];

    type Config = Config;

    fn tuning(config: &Config) -> Option<&manet_core::Tuning> {
        config.cluster.tuned(true).then_some(&config.tuning)
    }

    fn check(Config { cluster, .. }: &Config) -> Result<(), String> {
        if cluster.mobility_low > cluster.mobility_high {
            Err("MobilityLow must not be above MobilityHigh".to_owned())
        } else if cluster.density_low > cluster.density_high {
            Err("DensityLow must not be above DensityHigh".to_owned())
        } else if !cluster.topology_interval.is_zero()
            && cluster.topology_interval < cluster.discovery_time()
        {
            Err("TopologyInterval must be 0, or at least twice SetupPeriod".to_owned())
        } else {
            Ok(())
        }
    }

    fn new(config: Config, mut rng: Rng) -> Self {
        let cluster = Cluster::new(&config, rng.fork());
        match config.cluster.clustering {
            true => Self {
                dsr: Dsr::with_options(config.dsr, rng, wire::name),
                cluster: Some(cluster),
            },
            false => Self {
                dsr: Dsr::new(config.dsr, rng),
                cluster: None,
            },
        }
    }

    fn step(&mut self, now: Time, input: Input<'_>, out: &mut Actions) -> Option<Time> {
        let Some(cluster) = &mut self.cluster else {
            return self.dsr.step(now, input, out);
        };
        let dsr = &mut self.dsr;
        match input {
            Input::InterfaceUp(_) => cluster.start_metrics(now),
            Input::Deadline => cluster.wake(&mut Turn { dsr, now, out }),
            _ => {}
        }
        let deadline = dsr.step_with(cluster, now, input, out);
        cluster.follow_address(&mut Turn { dsr, now, out });
        earliest([deadline, cluster.deadline()])
    }

    fn held_packets(&self) -> usize {
        self.dsr.held_packets()
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        self.dsr.routes(now)
    }

    fn snapshot(&self, now: Time) -> serde_json::Value {
        json!({
            "state": self.state().name(),
            "status": self.status().name(),
            "server": self.server(),
            "cluster": self.cluster.as_ref().map(Cluster::snapshot),
            "dsr": self.dsr.snapshot(now),
        })
    }
}
