//! Mobility models and traces, and the fingerprint that pairs runs.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::*;

const MOVING: &str = "--nodes=5 --width=300 --height=200 --speed=20 --flows=1 --start=1 --stop=3";

#[test]
fn a_sparse_network_is_connected_with_one_to_four_links_at_a_node() {
    let sparse = "--nodes=50 --mobility=sparse --protocol=oracle --replay=replay";
    let calls = "--flows=1 --flowDuration=1 --packetRate=1 --start=0 --stop=100";
    for number in 1..=3 {
        assert_eq!(run!("{sparse} {calls} --run={number}").drops(), []);
        let places: Vec<_> = tracks().iter().map(|track| track[0]).collect();
        let links = |[_, x, y]: &[f64; 3]| {
            let is_near = |other: &&[f64; 3]| (other[1] - x).hypot(other[2] - y) <= 250.0;
            places.iter().filter(is_near).count() - 1
        };
        let counts: BTreeSet<_> = places.iter().map(links).collect();
        assert_eq!(counts, [1, 2, 3, 4].into());
    }
}

#[test]
fn nodes_follow_a_trace() {
    // Node 1 leaves at 10 m/s from 200 m, so it is out of range after 5 s.
    let leaving = "0 0 0 0;1 0 200 0;1 20 400 0";
    let files = movement(leaving) + " --start=0 " + &flows("0 1 0.5 10.5 1 100");
    let run = run!("{files} --protocol=oracle --stop=11 --replay=replay");
    assert_eq!((run["offered"], run["delivered"]), (10.0, 5.0));
    let loss = json!({"hops": [0], "node": 0, "next_hop": null, "in_reach": null, "packets": 5, "until": 9.5});
    let paths = json!([[0.5, [0]], [5.5, "partitioned", loss]]);
    assert_eq!(replay()["flows"][0]["paths"], paths);

    assert_refused(&format!("{files} --nodes=3"), "has no place for node 2");
    let early = "flowFile:1: a flow must start before it stops, and not before --start";
    assert_refused(&format!("{files} --start=1"), early);
    let late = "flowFile:1: a flow must start before --stop";
    assert_refused(&format!("{files} --stop=0.5"), late);
    movement(&format!("{leaving};1 20 0 0"));
    assert_refused(&files, "movementFile:4: a node's times must rise");
}

#[test]
fn a_node_that_is_absent_or_high_above_reaches_nobody() {
    let flow = flows("0 2 0.5 10.5 1 100") + " --start=0 --stop=11";
    let row = movement("0 0 0 0;1 0 200 0;2 0 400 0;1 absent 0 6;0 absent 9 20");
    let impatient = "--set=MaxQueueTime=0.4s,RreqRetries=0,NetDiameter=3";
    let run = run!("{row} {flow} --protocol=plain-aodv {impatient}");
    assert_eq!((run["offered"], run["delivered"]), (9.0, 3.0));
    // The oracle holds the first six until the relay is there.
    assert_eq!(run!("{row} {flow} --protocol=oracle")["delivered"], 9.0);
    let row = movement("0 0 0 0;1 0 200 0 400;2 0 400 0");
    assert_eq!(run!("{row} {flow} --protocol=plain-aodv")["delivered"], 0.0);
}

#[test]
fn each_model_moves_its_nodes_within_the_area_and_alike_under_any_protocol() {
    for model in [
        "GaussMarkov",
        "ns3::RandomWalk2dMobilityModel",
        "randomdirection2d",
        "RandomWaypoint --pause=0",
        "RandomWalk2d[Bounds=0|50|0|50]",
        "Hierarchical[Child=ns3::RandomWalk2dMobilityModel]",
    ] {
        let run = run!("{MOVING} --mobility={model} --replay=replay");
        let olsr = run!("{MOVING} --mobility={model} --protocol=olsr");
        assert_eq!(run.fingerprint(), olsr.fingerprint());
        let mut distinct = BTreeSet::new();
        for [_, x, y] in tracks().concat() {
            assert!((0.0..=300.0).contains(&x) && (0.0..=200.0).contains(&y));
            distinct.insert(x.to_bits());
        }
        assert!(distinct.len() >= 10, "they stand still");
    }
}

#[test]
fn a_flat_model_moves_at_any_height_as_on_the_ground() {
    let flat = "--mobility=RandomDirection2d --pause=0 --stop=60 --loss=Friis --replay=replay";
    let [low, high] = ["", "--altitude=200"].map(|height| {
        run!("{MOVING} {flat} {height}");
        tracks()
    });
    assert_eq!(low, high);
}

#[test]
fn heights_alone_can_keep_nodes_apart() {
    let tower = "--nodes=2 --width=1 --height=1 --flows=1 --start=1 --stop=7 --protocol=oracle --mobility=GaussMarkov --loss=Friis";
    assert_eq!(run!("{tower}")["delivery"], 1.0);
    assert_eq!(run!("{tower} --depth=100000")["delivery"], 0.0);
}

#[test]
fn an_area_may_be_tiny_but_needs_a_size() {
    let tiny = "--nodes=6 --width=1 --height=1 --flows=2 --start=3 --stop=9";
    assert_eq!(run!("{tiny}")["delivery"], 1.0);
    let empty = format!("{tiny} --mobility=SteadyStateRandomWaypoint[MinX=1|MinY=1] --check");
    assert_fails(&mut command(&empty), "no position", "m_minX < m_maxX");
}

#[test]
fn runs_of_a_trace_are_paired_just_when_movement_and_traffic_are_the_same() {
    // Node 0 ends half way between two millimetres, and protocols ask for its place at other times.
    let fingerprint = |more: &str, start: f64, flags: &str| {
        let trace = movement(&format!(
            "0 0 0 0;{more}0 40 300.5 0;1 0 200 100;2 0 400 150"
        ));
        let flow = flows(&format!("0 2 {start} 20 4 64"));
        let usual = "--start=10 --stop=20 --standard=g --protocol=oracle";
        run!("{trace} {flow} {usual} {flags}").fingerprint()
    };
    let oracle = fingerprint("", 10.0, "");
    for protocol in ["aodv", "olsr", "plain-dsr", "ira"] {
        let flag = format!("--protocol={protocol}");
        assert_eq!(fingerprint("", 10.0, &flag), oracle);
    }
    assert_ne!(fingerprint("", 10.0, "--altitude=1"), oracle);
    // These end where the first does.
    assert_ne!(fingerprint("0 5 0 90;0 20 150.25 0;", 10.0, ""), oracle);
    assert_ne!(fingerprint("1 absent 12 14;", 10.0, ""), oracle);
    assert_ne!(fingerprint("", 10.0001, ""), oracle);
}

#[test]
fn runs_of_a_model_are_paired_just_when_its_settings_and_seeds_are_the_same() {
    let flow = flows("0 2 10.0001 20 4 64");
    let world =
        format!("{flow} --nodes=3 --start=10 --stop=20 --width=300 --height=300 --protocol=oracle");
    for model in [
        "waypoint",
        "RandomWalk2d",
        "GaussMarkov",
        "ConstantVelocity",
    ] {
        let fingerprint = |flags| run!("{world} --mobility={model} {flags}").fingerprint();
        let oracle = fingerprint("");
        assert_eq!(fingerprint("--protocol=dsdv --rts"), oracle);
        for flag in ["--run=2", "--RngSeed=2", "--maxSpeed=9.999"] {
            assert_ne!(fingerprint(flag), oracle);
        }
    }
}
