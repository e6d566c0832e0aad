//! The example in the in-memory network.

use manet_testnet::trials::Subject;
use manet_testnet::{Graph, Network, Traffic};
use manet_tutorial::{Config, Tutorial};

#[test]
fn a_flow_crosses_a_chain() {
    let mut network = Network::<Tutorial>::uniform(&Graph::chain(4), 1, &Config::default());
    network.run_secs(3.0);
    let flow = network.flow(0, 3, Traffic::packets(10));
    network.run_secs(2.0);
    assert_eq!(network.lost(&flow), 0);
    assert_eq!(network.trips(&flow)[0].path, [0, 1, 2, 3]);
}

#[test]
fn it_passes_the_trials() {
    Subject::<Tutorial>::new(Config::default()).passes_all();
}
