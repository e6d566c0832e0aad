//! Routes for the destinations in use.

use manet_augur::{Augur, Config};
use manet_core::parameter::millis;
use manet_core::{
    Action, Actions, DropCause, Header, Input, Machine, Neighbour, Origin, Packet, Radio, Rng,
};
use manet_testnet::trials::{seeds, toggle_a_link, two_nodes};
use manet_testnet::{
    Fate, Graph, INTERFACE, Medium, Network, Traffic, address, neighbour, udp_header,
};

fn last_path(network: &Network<Augur>) -> Vec<usize> {
    let delivered = network.all_trips().iter().rfind(|trip| trip.delivered());
    delivered.unwrap().path.clone()
}

#[test]
fn an_idle_network_is_silent_and_ends_with_no_routes() {
    let mut network = Network::<Augur>::uniform(&Graph::grid(3, 3), 1, &Config::default());
    network.run_secs(60.0);
    assert_eq!(network.transmissions().len(), 0);
    let flow = network.flow(0, 8, Traffic::packets(50));
    network.run_secs(40.0);
    assert_eq!(network.lost(&flow), 0);
    network.clear_records();
    network.run_secs(300.0);
    assert_eq!(network.transmissions().len(), 0);
    assert!((0..9).all(|node| network.routes(node).is_empty()));
}

#[test]
fn only_the_nodes_of_a_route_advertise_and_ever_more_rarely_while_nothing_moves() {
    let mut network = Network::<Augur>::uniform(&Graph::chain(6), 1, &Config::default());
    network.flow(0, 3, Traffic::packets(3000));
    network.run_secs(100.0);
    network.clear_records();
    network.run_secs(192.0);
    for node in 0..6 {
        let sent = (network.transmissions().iter()).filter(|each| each.from == node);
        let expected = if node <= 3 { 11..=17 } else { 0..=0 };
        assert!(expected.contains(&sent.count()), "node {node}");
    }
}

#[test]
fn a_neighbour_offers_a_short_cut() {
    for (offers, expected) in [(true, vec![0, 5, 4]), (false, vec![0, 1, 2, 3, 4])] {
        let line = Graph::new(6, [(0, 1), (1, 2), (2, 3), (3, 4)]);
        let mut network = Network::<Augur>::with(&line, &format!("OfferRoutes={offers}"));
        let flow = network.flow(0, 4, Traffic::packets(200));
        network.run_secs(0.5);
        network.link(0, 5);
        network.link(5, 4);
        network.run_secs(20.0);

        assert_eq!((network.lost(&flow), last_path(&network)), (0, expected));
    }
}

#[test]
fn a_route_leaves_a_link_that_fades_out_before_a_frame_is_lost() {
    for (predicts, expected) in [(true, vec![0, 2, 1]), (false, vec![0, 1])] {
        let triangle = Graph::new(3, [(0, 1), (0, 2), (2, 1)]);
        let mut network = Network::<Augur>::with(&triangle, &format!("PredictLinks={predicts}"));
        network.link_with_snr(0, 1, 20.0);
        network.flow(0, 1, Traffic::packets(200));
        // Frames are received down to 12 dB.
        for step in 0..=160 {
            network.link_with_snr(0, 1, 20.0 - 0.05 * f64::from(step));
            network.run_secs(0.1);
        }

        assert_eq!(last_path(&network), expected);
    }
}

#[test]
fn a_break_is_mended_by_a_neighbour_with_no_search_and_no_loss() {
    let graph = Graph::new(5, [(0, 1), (1, 2), (2, 3), (1, 4), (4, 2)]);
    let mut network = Network::<Augur>::uniform(&graph, 1, &Config::default());
    let flow = network.flow(0, 3, Traffic::packets(300));
    network.run_secs(20.0);
    network.clear_records();
    network.cut(1, 2);
    network.run_secs(12.0);
    assert_eq!((network.lost(&flow), network.sent("Search").len()), (0, 0));
    assert_eq!(last_path(&network), [0, 1, 4, 2, 3]);
}

#[test]
fn a_crowd_passes_a_search_on_only_a_few_times() {
    let searches = |thin_floods| {
        // The last node hears the crowd, and the first does not hear it.
        let crowd = Graph::where_linked(30, |a, b| a.min(b) > 0 || a.max(b) < 29);
        let fast = Medium {
            delay: millis(1) / 10,
            ..Medium::default()
        };
        let mut network = Network::<Augur>::new(&crowd, fast, 1, |_| Config {
            thin_floods,
            ..Config::default()
        });
        let flow = network.flow(0, 29, Traffic::packets(1));
        network.run_secs(1.0);
        assert_eq!(network.lost(&flow), 0);
        network.sent("Search").len()
    };
    assert_eq!(searches(false), 29);
    assert!(searches(true) <= 6);
}

#[test]
fn searches_for_a_node_that_is_not_there_grow_rare_and_end() {
    let mut network = Network::<Augur>::uniform(&Graph::new(2, []), 1, &Config::default());
    let flow = network.flow(0, 1, Traffic::packets(5));
    network.run_secs(100.0);
    assert!((3..=6).contains(&network.sent("Search").len()));
    let has_expired = Fate::Dropped(0, DropCause::BufferTimeout);
    assert!(
        network
            .trips(&flow)
            .iter()
            .all(|trip| trip.fate == has_expired)
    );
}

#[test]
fn a_node_starts_ten_searches_a_second_beyond_a_burst_and_gets_to_all() {
    let star = Graph::where_linked(41, |a, b| a.min(b) == 0);
    let mut network = Network::<Augur>::uniform(&star, 1, &Config::default());
    for to in 1..41 {
        network.flow(0, to, Traffic::packets(1));
    }
    network.run_secs(0.95);
    let searches = network.sent("Search");
    assert!(searches.iter().filter(|each| each.from == 0).count() <= 20);
    network.run_secs(5.0);
    assert!(network.all_trips().iter().all(|trip| trip.delivered()));
}

#[test]
fn next_hops_form_no_loop_while_links_come_and_go_and_frames_are_lost() {
    for seed in seeds(20) {
        let mut rng = Rng::new(seed);
        let graph = Graph::random(20, 6.0, &mut rng);
        let mut network =
            Network::<Augur>::new(&graph, Medium::lossy(0.2), seed, |_| Config::default());
        for _ in 0..4 {
            let (from, to) = two_nodes(&network, &mut rng);
            network.flow(from, to, Traffic::packets(300));
        }
        for _ in 0..300 {
            toggle_a_link(&mut network, &graph, &mut rng);
            network.run_secs(0.1);
            for (from, to) in (0..20).flat_map(|from| (0..20).map(move |to| (from, to))) {
                let next = |&node: &usize| {
                    let hop = network.router(node).next_hop(network.now(), address(to))?;
                    Some(manet_testnet::node_of(hop.address))
                };
                let hops = std::iter::successors(Some(from), next).take(21).count();
                assert!(
                    hops <= 20,
                    "seed {seed}, {from} to {to} at {}",
                    network.now()
                );
            }
        }
    }
}

#[test]
fn a_cut_or_overlong_message_is_dropped_and_counted() {
    let mut network = Network::<Augur>::uniform(&Graph::chain(3), 1, &Config::default());
    network.flow(0, 2, Traffic::packets(100));
    network.run_secs(10.0);
    for (kind, length) in [("Search", 20), ("Answer", 17), ("Advert", 12)] {
        let genuine = network.sent(kind)[0].message.clone();
        assert_eq!(genuine.bytes.len(), length, "{kind}");
        let rejected =
            |network: &Network<Augur>| network.counters(2).control_rejected.values().sum::<u64>();
        let before = rejected(&network);
        for wrong in (0..length).chain([length + 1]) {
            let mut message = genuine.clone();
            message.bytes.resize(wrong, 0);
            network.inject(1, 2, &message);
        }
        assert_eq!(rejected(&network) - before, length as u64 + 1, "{kind}");
    }
}

type Bench = manet_testnet::Bench<Augur>;

/// `from` offers a route to node 9.
fn hear_offer(bench: &mut Bench, from: usize, power_dbm: f64, balance: i8, cost: u8) {
    let offer = [9, balance as u8, 10, 0, 0, 10, 0, 0, 16, 0, 0, cost];
    bench.hear(from, power_dbm, &offer);
}

/// What becomes of a packet for node 9: `None` if it is forwarded.
fn route(bench: &mut Bench, number: u16, protocol: u8, from: Option<usize>) -> Option<DropCause> {
    let header = Header {
        protocol,
        ..udp_header(from.unwrap_or(0), 9, number)
    };
    let origin = from.map_or(Origin::Local { bound_to: None }, |from| Origin::Link {
        interface: INTERFACE,
        sender: Some(address(from)),
        signal: None,
    });
    let actions = bench.step(Input::Data(Packet::new(number.into(), header, origin)));
    assert_eq!(bench.router.counters().held, 0);
    actions.iter().find_map(|action| match action {
        Action::Drop(_, cause) => Some(*cause),
        _ => None,
    })
}

fn next_hop(bench: &Bench) -> Neighbour {
    bench.router.next_hop(bench.now, address(9)).unwrap()
}

const UDP: u8 = 17;
const TCP: u8 = 6;
const PUSHBACK: [u8; 6] = [12, -82i8 as u8, 10, 0, 0, 10];

#[test]
fn a_neighbour_that_cannot_hear_this_node_is_passed_over() {
    // Node 1 is cheaper, and is heard 6 dB above the floor. With 10 dB more power, it hears nothing.
    for (balance, expected) in [(-82, 1), (-72, 2)] {
        let mut bench = Bench::new(Config::default());
        hear_offer(&mut bench, 1, -76.0, balance, 16);
        hear_offer(&mut bench, 2, -76.0, -82, 32);
        assert_eq!(next_hop(&bench), neighbour(expected));
    }
}

#[test]
fn the_radio_says_where_a_link_ends_unless_the_attribute_does() {
    let chosen = |detection_dbm, least_snr_db, detection_power| {
        let mut config = Config::default();
        config.tuning.detection_power = detection_power;
        let mut bench = Bench::new(config);
        bench.step(Input::Radio(Radio::new(
            INTERFACE,
            0.0,
            detection_dbm,
            least_snr_db,
        )));
        hear_offer(&mut bench, 1, -76.0, -128, 16);
        hear_offer(&mut bench, 2, -60.0, -128, 32);
        next_hop(&bench)
    };
    assert_eq!(chosen(-82.0, 4.0, -82.0), neighbour(1));
    assert_eq!(chosen(-75.0, 4.0, -82.0), neighbour(2));
    assert_eq!(chosen(-82.0, 20.0, -82.0), neighbour(2));
    assert_eq!(chosen(-75.0, 4.0, -90.0), neighbour(1));
}

#[test]
fn a_full_list_of_offers_makes_room_for_a_later_round() {
    let mut bench = Bench::new(Config::default());
    for from in 1..=4 {
        hear_offer(&mut bench, from, -60.0, -82, 16);
    }
    // A dearer answer of node 9 for node 1, which must be passed on.
    let (head, origin) = ([11, -82i8 as u8, 64], [10, 0, 0, 2]);
    let target = [10, 0, 0, 10, 0, 0, 0x2f, 0xff, 0, 48];
    bench.hear(5, -60.0, &[&head[..], &origin, &target].concat());
    // The bench hands over everything as a broadcast, so the answer has jitter.
    let later = bench.now + manet_core::DEFAULT_JITTER;
    (bench.router).step(later, Input::Deadline, &mut Actions::default());
    assert_eq!(bench.router.counters().control_sent["Answer"], 1);
}

#[test]
fn a_relay_passes_on_one_answer_of_each_round() {
    let mut bench = Bench::new(Config::default());
    hear_offer(&mut bench, 1, -60.0, -82, 16);
    for round in [0x2f, 0x2f, 0x3f, 0x3f] {
        // An answer of node 9 for node 1.
        let head = [11, -82i8 as u8, 64, 10, 0, 0, 2];
        let target = [10, 0, 0, 10, 0, 0, round, 0xff, 0, 48];
        bench.hear(5, -60.0, &[&head[..], &target].concat());
    }
    bench.now += manet_core::DEFAULT_JITTER;
    bench.step(Input::Deadline);
    assert_eq!(bench.router.counters().control_sent["Answer"], 2);
}

#[test]
fn a_link_that_keeps_breaking_is_shunned_unless_the_channel_fades() {
    for (swing_db, is_taken_back) in [(0.0, false), (4.0, true)] {
        let mut bench = Bench::new(manet_testnet::configure("LinkPatience=0"));
        for _ in 0..2 {
            for sign in [1.0, -1.0].repeat(10) {
                bench.now += millis(50);
                hear_offer(&mut bench, 1, -40.0 + sign * swing_db, -82, 32);
            }
            let (neighbour, lost) = (neighbour(1), manet_core::Lost::Other);
            bench.step(Input::LinkFailed { neighbour, lost });
        }
        hear_offer(&mut bench, 1, -40.0, -82, 32);
        let hop = bench.router.next_hop(bench.now, address(9));
        assert_eq!(hop.is_some(), is_taken_back);
    }
}

#[test]
fn a_relay_passes_on_one_copy() {
    for drop_copies in [true, false] {
        let mut bench = Bench::new(Config {
            drop_copies,
            ..Config::default()
        });
        hear_offer(&mut bench, 1, -60.0, -82, 16);
        let fates = [1, 2, 2, 3].map(|number| route(&mut bench, number, UDP, Some(2)));
        assert_eq!(
            fates,
            [
                None,
                None,
                drop_copies.then_some(DropCause::Duplicate),
                None
            ]
        );
    }
}

#[test]
fn a_source_thins_its_flow_on_its_next_hops_pushback_and_recovers() {
    let dropped = |pushback, protocol, from, pause| {
        let mut bench = Bench::new(Config {
            pushback,
            ..Config::default()
        });
        hear_offer(&mut bench, 1, -60.0, -82, 16);
        route(&mut bench, 0, protocol, None);
        bench.hear(from, -60.0, &PUSHBACK);
        bench.now += millis(pause);
        (1..=101)
            .filter_map(|number| route(&mut bench, number, protocol, None))
            .count()
    };
    assert_eq!(dropped(true, UDP, 1, 0), 55);
    // Two hops regain an eighth in a second.
    assert_eq!(dropped(true, UDP, 1, 2000), 30);
    assert_eq!(dropped(true, UDP, 1, 4500), 0);
    assert_eq!(dropped(true, UDP, 2, 0), 0);
    assert_eq!(dropped(true, TCP, 1, 0), 0);
    assert_eq!(dropped(false, UDP, 1, 0), 0);
}

#[test]
fn a_flow_that_was_cut_on_a_dear_route_recovers_as_its_present_route_allows() {
    let mut bench = Bench::new(Config::default());
    hear_offer(&mut bench, 1, -60.0, -82, 240);
    route(&mut bench, 0, UDP, None);
    bench.hear(1, -60.0, &PUSHBACK);
    hear_offer(&mut bench, 1, -60.0, -82, 16);
    let mut dropped = |numbers: std::ops::Range<u16>| {
        let fates = numbers.filter_map(|number| {
            bench.now += millis(10);
            route(&mut bench, number, UDP, None)
        });
        fates.count()
    };
    assert!(dropped(1..460) > 100);
    assert_eq!(dropped(460..560), 0);
}

#[test]
fn a_relay_whose_queue_stands_pushes_back() {
    let mut bench = Bench::new(Config::default());
    hear_offer(&mut bench, 1, -60.0, -82, 16);
    for number in 0..100 {
        bench.step(Input::Queue {
            interface: INTERFACE,
            frames: 50,
        });
        route(&mut bench, number, UDP, Some(2));
        bench.now += millis(10);
    }
    assert_eq!(bench.router.counters().control_sent["Pushback"], 1);
}

#[test]
fn a_source_yields_to_its_own_queue_unless_its_route_is_one_link() {
    for (onward_cost, yields) in [(0, false), (16, true)] {
        let mut bench = Bench::new(Config::default());
        hear_offer(&mut bench, 1, -60.0, -82, onward_cost);
        let mut dropped_behind = |frames, numbers: std::ops::Range<u16>| {
            let interface = INTERFACE;
            bench.step(Input::Queue { interface, frames });
            let dropped = numbers.filter_map(|number| {
                bench.now += millis(10);
                route(&mut bench, number, UDP, None)
            });
            dropped.count()
        };
        assert!(dropped_behind(50, 0..100) > 0);
        assert_eq!(dropped_behind(0, 100..110) > 0, yields);
    }
}

#[test]
fn a_source_advertises_only_a_route_that_an_offer_could_shorten() {
    for (destination, advertises) in [(1, false), (2, false), (3, true)] {
        let mut network = Network::<Augur>::uniform(&Graph::chain(4), 1, &Config::default());
        let flow = network.flow(0, destination, Traffic::packets(200));
        network.run_secs(30.0);
        let adverts = network.sent("Advert");
        let of = |node| adverts.iter().any(|each| each.from == node);
        assert_eq!((of(0), of(1), network.lost(&flow)), (advertises, true, 0));
    }
}

#[test]
fn among_moving_nodes_a_short_link_needs_fewer_adverts_than_a_long_one() {
    let adverts = |power_dbm: f64| {
        let mut bench = Bench::new(Config::default());
        for second in 0..600 {
            // Node 3 goes to and fro at about a twentieth of the range in a second.
            let length = 0.3 + 0.05 * f64::from((second % 20 - 10_i32).abs());
            bench.hear(3, -82.0 - 30.0 * length.log10(), &PUSHBACK);
            hear_offer(&mut bench, 1, -60.0, -82, 16);
            bench.hear(2, power_dbm, &PUSHBACK);
            for _ in 0..10 {
                route(&mut bench, 0, UDP, Some(2));
                bench.now += millis(100);
                bench.step(Input::Deadline);
            }
        }
        bench.router.counters().control_sent["Advert"]
    };
    let (short, long) = (adverts(-60.0), adverts(-81.0));
    assert!(2 * short < long, "{short} and {long}");
}

#[test]
fn under_fading_a_route_moves_only_for_a_larger_saving() {
    for (swing_db, expected) in [(0.0, 2), (4.0, 1)] {
        let mut bench = Bench::new(Config::default());
        for sign in [1.0, -1.0].repeat(10) {
            bench.now += millis(50);
            hear_offer(&mut bench, 1, -40.0 + sign * swing_db, -82, 32);
        }
        hear_offer(&mut bench, 2, -40.0, -82, 24);
        assert_eq!(next_hop(&bench), neighbour(expected));
    }
}

#[test]
fn under_fading_one_lucky_frame_does_not_make_a_link() {
    for (swing_db, expected) in [(0.0, 1), (4.0, 2)] {
        let mut bench = Bench::new(Config::default());
        for sign in [1.0, -1.0].repeat(10) {
            bench.now += millis(50);
            hear_offer(&mut bench, 2, -62.0 + sign * swing_db, -82, 64);
        }
        // Three hops shorter, and heard once, 5.5 dB above the floor.
        hear_offer(&mut bench, 1, -76.5, -82, 16);
        assert_eq!(next_hop(&bench), neighbour(expected));
    }
}
