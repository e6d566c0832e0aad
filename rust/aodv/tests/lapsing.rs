//! Routes in their last moments (RFC 3561, 6.6.2).

use manet_aodv::{Aodv, Config};
use manet_core::parameter::millis;
use manet_testnet::{Graph, Network, Traffic, address};

/// Node 5 sends to 4 when the route of node 1 has `left` ms to go. Gives the packets lost.
fn lost_with(config: &Config, left: u64) -> usize {
    let graph = Graph::new(7, [(0, 1), (1, 2), (2, 3), (3, 4), (5, 1), (1, 6), (6, 3)]);
    let mut network = Network::<Aodv>::uniform(&graph, 1, config);
    network.cut(1, 6);
    network.flow(0, 4, Traffic::packets(1));
    network.run_secs(2.0);
    // An answer may now come by another way of the same length.
    network.link(1, 6);
    let route = network.protocol(1).table().entry(address(4)).unwrap();
    network.run(route.expiry.since(network.now()) - millis(left));
    let flow = network.flow(5, 4, Traffic::packets(3).every(millis(1)));
    network.run_secs(5.0);
    network.lost(&flow)
}

#[test]
fn a_relay_gives_no_route_that_lapses_before_the_data_comes() {
    for destination_only in [false, true] {
        let config = Config {
            destination_only,
            ttl_start: 5,
            ..Config::default()
        };
        for left in (0..60).chain((60..800).step_by(20)) {
            assert_eq!(lost_with(&config, left), 0, "{left} ms left");
        }
    }
}
