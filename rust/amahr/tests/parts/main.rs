//! The optional parts of `docs/amahr-parts.md`, each at work.

mod context;
mod delegation;
mod intervals;
mod learning;
mod power;
mod trials;

use manet_amahr::{Amahr, Config, Mode};
use manet_core::Parameters;
use manet_testnet::{Graph, Medium, Network};

/// The defaults, with "NAME=VALUE,NAME=VALUE".
fn config(settings: &str) -> Config {
    let mut config = Config::default();
    for setting in settings.split_terminator(',') {
        let (name, value) = setting.split_once('=').unwrap();
        config.set(name, value).unwrap();
    }
    config
}

fn network(graph: &Graph, settings: impl Fn(usize) -> &'static str) -> Network<Amahr> {
    Network::new(graph, Medium::default(), 1, |node| config(settings(node)))
}

fn modes(network: &Network<Amahr>) -> Vec<Mode> {
    let nodes = 0..network.size();
    nodes.map(|node| network.protocol(node).mode()).collect()
}
