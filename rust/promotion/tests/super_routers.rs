//! A router that other routers ask often becomes their super-router.

mod common;

use std::time::Duration;

use common::*;
use manet_core::wire::Message as _;
use manet_core::{Outgoing, Parameters, Protocol, Rng};
use manet_promotion::wire::{Body, Notice};
use manet_promotion::{Config, Promotion, Role, Tier};
use manet_testnet::trials::{Subject, seeds, toggle_a_link, two_nodes};
use manet_testnet::{Fate, Graph, Medium, Traffic, address, mangle, neighbour};

/// Each has the eight nodes around it as members, and so they cover the grid.
const ROUTERS: [usize; 9] = [10, 13, 16, 37, 40, 43, 64, 67, 70];

fn grid() -> Graph {
    Graph::where_linked(81, |a, b| {
        (a % 9).abs_diff(b % 9) <= 1 && b / 9 - a / 9 <= 1
    })
}

/// The nine routers after some calls, with `SuperRouters` where `is_on` says so.
fn busy(seed: u64, base: &Config, is_on: impl Fn(usize) -> bool) -> (Net, Rng) {
    let mut network = Net::new(&grid(), Medium::default(), seed, |node| Config {
        super_routers: is_on(node),
        promotion_threshold: if ROUTERS.contains(&node) { 0 } else { 4096 },
        promotion_delay: Duration::ZERO,
        demotion_threshold: 0,
        ..base.clone()
    });
    network.run_secs(6.0);
    let mut rng = Rng::new(seed);
    make_calls(&mut network, &mut rng, 30, 0.5);
    network.run_secs(4.0);
    network.clear_records();
    (network, rng)
}

fn in_tier(network: &Net, tier: Tier) -> Vec<usize> {
    let all = 0..network.size();
    all.filter(|&node| network.protocol(node).tier() == tier)
        .collect()
}

fn super_router(network: &Net) -> usize {
    let found = in_tier(network, Tier::SuperRouter);
    assert_eq!(found.len(), 1, "{found:?}");
    found[0]
}

/// The router of a corner, not `other`, and the corner across from it.
fn far_corners(other: usize) -> (usize, usize, usize) {
    if [10, 70].contains(&other) {
        (16, 8, 72)
    } else {
        (10, 0, 80)
    }
}

#[test]
fn a_query_visits_the_super_router_in_place_of_every_router() {
    for base in both_profiles() {
        let (mut network, _) = busy(
            1,
            &Config {
                keep_answers: false,
                learn_from_answers: false,
                ..base
            },
            |_| true,
        );
        let chosen = super_router(&network);
        assert_eq!(in_tier(&network, Tier::Client).len(), 8);
        let (router, from, to) = far_corners(chosen);
        assert_eq!(call(&mut network, from, to).len(), 9, "the diagonal");
        assert_eq!(
            outcomes(&network),
            [(router, "passed_on"), (chosen, "answered")]
        );
        assert!(network.sent("RREQ").is_empty());
    }
}

#[test]
fn it_spares_messages_with_its_own_counted() {
    let [without, with] = [false, true].map(|is_on| {
        let (mut network, mut rng) = busy(2, &Config::default(), |_| is_on);
        make_calls(&mut network, &mut rng, 60, 0.5);
        assert!(network.all_trips().iter().all(|trip| trip.delivered()));
        let sent = network.transmissions().iter();
        sent.filter(|each| each.message.kind != "HELLO").count()
    });
    assert!(with * 2 < without, "{with} against {without}");
}

#[test]
fn an_unknown_destination_is_flooded_for_without_a_wait() {
    let (mut network, _) = busy(1, &Config::default(), |_| true);
    let (router, from, _) = far_corners(super_router(&network));
    let start = network.now();
    network.flow(from, 999, Traffic::packets(1));
    network.run_secs(0.1);
    assert_eq!(
        outcomes(&network),
        [(router, "passed_on"), (super_router(&network), "unknown")]
    );
    assert!(network.sent("RREQ")[0].at.since(start) < Config::default().query_timeout);
}

#[test]
fn a_change_in_a_clients_region_reaches_it_although_a_summary_is_lost() {
    let (mut network, _) = busy(1, &Config::default(), |_| true);
    let (_, from, to) = far_corners(super_router(&network));
    let mut summaries = 0;
    network.filter(move |each| {
        summaries += usize::from(each.message.kind == "Summary");
        each.message.kind != "Summary" || summaries > 1
    });
    let last_relay = if to == 80 { 70 } else { 64 };
    let side = if to == 80 { 79 } else { 73 };
    network.cut(last_relay, to);
    network.cut(side, to);
    network.run_secs(12.0);
    network.clear_records();
    assert_eq!(call(&mut network, from, to).len(), 10);
    assert!(network.sent("Break").is_empty() && network.sent("RREQ").is_empty());
}

#[test]
fn it_steps_down_when_other_routers_stop_asking() {
    let (mut network, _) = busy(1, &Config::default(), |_| true);
    let chosen = super_router(&network);
    network.command(chosen, "DemotionThreshold", "2").unwrap();
    // Its own members keep it a router.
    for _ in 0..10 {
        network.flow(chosen - 1, chosen + 1, Traffic::packets(1));
        network.run_secs(4.0);
    }
    assert_eq!(network.protocol(chosen).role(), Role::Router);
    assert_eq!(in_tier(&network, Tier::None).len(), 81);
    assert!(!network.sent("Withdrawal").is_empty());
}

#[test]
fn its_loss_costs_no_call_and_a_successor_emerges() {
    for restarts in [false, true] {
        let (mut network, mut rng) = busy(3, &Config::default(), |_| true);
        let lost = super_router(&network);
        match restarts {
            true => network.restart(lost),
            false => network.set_interface(lost, false),
        }
        if !restarts {
            network.isolate(lost);
        }
        network.run_secs(3.0);
        for _ in 0..80 {
            let (from, to) = two_nodes(&network, &mut rng);
            if from != lost && to != lost {
                let flow = network.flow(from, to, Traffic::packets(5));
                network.run_secs(2.0);
                assert!(network.trips(&flow)[4].delivered(), "{from} to {to}");
            }
        }
        super_router(&network);
        assert!(in_tier(&network, Tier::Client).len() >= 7);
    }
}

#[test]
fn a_client_that_has_lost_it_gets_a_new_offer() {
    let (mut network, _) = busy(1, &Config::default(), |_| true);
    let chosen = super_router(&network);
    // One whose queries arrive only as other clients refer them.
    let (router, from, to) = match chosen % 9 < 4 {
        true => (70, 80, 0),
        false => (64, 72, 8),
    };
    let notice = Notice {
        from: address(chosen),
        trail: Vec::new(),
        ahead: Vec::new(),
        body: Body::Withdrawal,
    };
    network.inject(from, router, &Outgoing::unicast(neighbour(router), &notice));
    assert_eq!(network.protocol(router).tier(), Tier::None);
    call(&mut network, from, to);
    assert_eq!(network.protocol(router).tier(), Tier::Client);
}

#[test]
fn of_two_that_meet_the_lower_address_stays() {
    // The left routers and the right ones start apart.
    let eager = Config {
        super_router_threshold: 3,
        ..Config::default()
    };
    let (mut network, mut rng) = busy(1, &eager, |_| true);
    let is_left = |node: usize| node % 9 < 3;
    network.rewire(&Graph::new(
        81,
        grid().links().filter(|&(a, b)| is_left(a) == is_left(b)),
    ));
    (0..81).for_each(|node| network.restart(node));
    network.run_secs(6.0);
    for (from, to) in [(0, 72), (72, 0), (8, 75), (75, 8)].repeat(6) {
        call(&mut network, from, to);
    }
    let rivals = in_tier(&network, Tier::SuperRouter);
    assert!(rivals.iter().any(|&each| is_left(each)) && rivals.iter().any(|&each| !is_left(each)));
    network.rewire(&grid());
    network.run_secs(6.0);
    make_calls(&mut network, &mut rng, 40, 0.5);
    assert_eq!(super_router(&network), rivals[0]);
    assert_eq!(in_tier(&network, Tier::Client).len(), 8);
}

#[test]
fn routers_without_it_are_still_asked_and_members_without_it_relay() {
    let on = [10, 13, 37, 40, 43];
    let (mut network, mut rng) = busy(1, &Config::default(), |node| on.contains(&node));
    assert!(on.contains(&super_router(&network)));
    assert_eq!(in_tier(&network, Tier::Client).len(), 4);
    make_calls(&mut network, &mut rng, 60, 0.5);
    assert!(network.all_trips().iter().all(|trip| trip.delivered()));
    assert!(network.sent("RREQ").is_empty());
}

#[test]
fn it_sees_beyond_its_zone() {
    let (mut network, _) = busy(
        1,
        &Config {
            zone_radius: 2,
            ..Config::default()
        },
        |_| true,
    );
    let (_, from, to) = far_corners(super_router(&network));
    call(&mut network, from, to);
    assert_eq!(outcomes(&network).len(), 2);
    assert!(network.sent("RREQ").is_empty());
}

/// The common trials have too few routers for a super-router, so this has their ordeals at its size.
#[test]
fn it_comes_through_loss_restarts_and_damaged_messages() {
    for seed in seeds(2) {
        let (mut network, mut rng) = busy(seed, &Config::default(), |_| true);
        network.set_medium(Medium::lossy(0.1));
        for round in 0..20 {
            toggle_a_link(&mut network, &grid(), &mut rng);
            if round % 5 == 0 {
                network.restart(ROUTERS[rng.below(9) as usize]);
            }
            make_calls(&mut network, &mut rng, 2, 0.5);
        }
        let mut genuine = network.transmissions().to_vec();
        genuine.retain(|each| Notice::starts(&each.message.bytes) || each.message.kind == "Query");
        for _ in 0..1000 {
            let model = &genuine[rng.below(genuine.len() as u64) as usize];
            let bytes = mangle(&model.message.bytes, &mut rng);
            if let Ok(notice) = Notice::from_bytes(&bytes) {
                assert_eq!(Notice::from_bytes(&notice.to_bytes()), Ok(notice));
            }
            let to = manet_testnet::node_of(model.message.to.unwrap());
            network.inject(
                model.from,
                to,
                &Outgoing {
                    bytes,
                    ..model.message.clone()
                },
            );
            network.run_secs(0.005);
        }
        network.set_medium(Medium::default());
        network.rewire(&grid());
        let pairs = [(); 10].map(|()| two_nodes(&network, &mut rng));
        let flows = pairs.map(|(from, to)| {
            network.flow(
                from,
                to,
                Traffic::packets(44).every(Duration::from_millis(500)),
            )
        });
        make_calls(&mut network, &mut rng, 40, 1.0);
        network.run_secs(35.0);
        for flow in &flows {
            assert!(
                network.trips(flow)[40..]
                    .iter()
                    .all(|trip| trip.delivered()),
                "seed {seed}"
            );
        }
        assert!(
            network
                .all_trips()
                .iter()
                .all(|trip| trip.fate != Fate::Pending),
            "seed {seed}"
        );
        assert!(in_tier(&network, Tier::Client).len() >= 5, "seed {seed}");
    }
}

#[test]
fn the_common_trials() {
    Subject::<Promotion>::new(Config {
        super_routers: true,
        super_router_threshold: 1,
        promotion_threshold: 0,
        demotion_threshold: 0,
        ..Config::default()
    })
    .passes_all();
}

#[test]
fn a_setting_that_cannot_act_is_named() {
    let with = |settings: &[(&str, &str)]| {
        let mut config = Config::default();
        settings
            .iter()
            .for_each(|(name, value)| config.set(name, value).unwrap());
        (Promotion::check(&config).err().into_iter())
            .chain(Promotion::warnings(&config))
            .collect::<String>()
    };
    let on = ("SuperRouters", "true");
    assert_eq!(with(&[on]), "");
    for other in [
        ("Collaborate", "false"),
        ("CanPromote", "false"),
        ("SuperRouterThreshold", "1"),
    ] {
        assert!(with(&[on, other]).contains(other.0));
    }
    assert!(with(&[("SummaryInterval", "1s")]).contains("SummaryInterval"));
}
