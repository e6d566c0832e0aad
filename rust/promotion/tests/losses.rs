//! `AllowedFrameLoss` holds for source routes and the way to the router, as for AODV's routes.

mod common;

use common::*;
use manet_aodv::Aodv;
use manet_core::Protocol;
use manet_core::parameter::millis;
use manet_promotion::{Config, KIND, Promotion, Role};
use manet_testnet::{Graph, Network, Traffic};

fn allowing(frames: u8) -> Config {
    let mut config = Config::default();
    config.aodv.allowed_frame_loss = frames;
    config
}

/// One packet from 0 to 3 meets an outage of the link after `node`, which costs a frame every 21 ms.
fn outage<P: Protocol>(network: &mut Network<P>, node: usize, ms: u64) -> bool {
    network.flow(0, 3, Traffic::packets(1));
    network.run_secs(1.0);
    network.clear_records();
    network.cut(node, node + 1);
    let flow = network.flow(0, 3, Traffic::packets(1));
    network.run(millis(ms));
    network.link(node, node + 1);
    network.run(millis(100));
    network.lost(&flow) == 0
}

#[test]
fn an_allowed_loss_ends_no_source_route_and_no_membership() {
    for (allowed, ms, is_kept) in [(0, 10, false), (2, 35, true), (2, 70, false)] {
        for node in 0..3 {
            let mut network = with_routers(&Graph::chain(5), &[4], &allowing(allowed));
            join_all(&mut network);
            let arrived = outage(&mut network, node, ms);
            let what = format!("{allowed} allowed, {ms} ms at {node}");
            assert_eq!(network.route(0, 3, KIND).is_some(), is_kept, "{what}");
            if is_kept {
                assert_eq!(arrived, node == 0, "{what}");
                assert_eq!(network.protocol(node).role(), Role::Member, "{what}");
            }
        }
    }
}

#[test]
fn without_routers_an_allowed_loss_is_probed_as_in_aodv() {
    fn probes<P: Protocol>(config: &P::Config, node: usize) -> (bool, usize) {
        let mut network = Network::<P>::uniform(&Graph::chain(4), 1, config);
        network.run_secs(5.0);
        let arrived = outage(&mut network, node, 35);
        (arrived, network.sent("RREP-ACK").len())
    }
    let config = Config {
        can_promote: false,
        ..allowing(2)
    };
    for (node, expected) in [(0, (true, 0)), (1, (false, 2))] {
        assert_eq!(probes::<Aodv>(&config.aodv, node), expected);
        assert_eq!(probes::<Promotion>(&config, node), expected);
    }
}

#[test]
fn a_report_that_is_lost_within_the_allowance_is_sent_again() {
    let mut network = with_routers(&Graph::new(3, [(0, 1)]), &[0], &allowing(100));
    network.clear_records();
    network.link(1, 2);
    network.cut(0, 1);
    network.link_one_way(0, 1);
    while network.sent("Report").is_empty() {
        assert!(network.now().as_secs_f64() < 10.0);
        network.run(millis(1));
    }
    network.run(millis(30));
    network.link(0, 1);
    network.run_secs(2.0);
    assert_eq!(network.sent("Report").len(), 2);
}
