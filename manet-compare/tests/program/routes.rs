//! `--routesAt`, the routes and links of the replay, and the log.

use serde_json::{Value, json};

use crate::support::*;

/// Four nodes in a row, of which the last leaves at 40 s.
fn row() -> String {
    let places = movement("0 0 0 0;1 0 200 0;2 0 400 0;3 0 600 0;3 absent 40 99");
    format!("{places} {} --start=30 --stop=41", flows("0 3 31 39 4 64"))
}

/// The next hop and the cost of each route from one node to another.
fn routes(run: &Run, time: u32, [node, destination]: [u32; 2]) -> Value {
    let all = run.json["routes"].as_array().unwrap().iter();
    all.filter(|it| it["time_s"] == time && it["node"] == node && it["destination"] == destination)
        .map(|it| json!([it["next_hop"], it["cost"]]))
        .collect()
}

#[test]
fn every_protocol_shows_the_route_that_its_packets_take() {
    for protocol in manet_compare_tests::protocols(&program()).unwrap() {
        if protocol.is_outside() {
            continue;
        }
        let name = protocol.name.as_str();
        let run = run!("{} --protocol={name} --routesAt=38,0", row());
        assert_eq!(run.stderr, "");
        let found = routes(&run, 38, [0, 3]);
        assert_eq!(found[0][0], 1, "{found}");
        if ["aodv", "olsr", "dsdv", "dsr", "oracle", "plain-aodv"].contains(&name) {
            assert_eq!(found, json!([[1, 3]]));
        }
        assert_eq!(routes(&run, 0, [0, 3]) == json!([]), name != "oracle");
    }
}

#[test]
fn the_oracles_routes_follow_the_links_and_so_do_the_replays() {
    let run = run!(
        "{} --protocol=oracle --routesAt=39,46 --replay=replay",
        row()
    );
    assert_eq!(routes(&run, 39, [3, 1]), json!([[2, 2]]));
    assert_eq!(routes(&run, 46, [3, 1]), json!([]));
    assert_eq!(run.json["routes"].as_array().unwrap().len(), 4 * 3 + 3 * 2);
    let log = replay();
    let changes = json!([
        [30, 1, [1, 1, ""]],
        [30, 2, [1, 2, ""]],
        [30, 3, [1, 3, ""]],
        [40, 3]
    ]);
    assert_eq!(log["routes"][0], changes);
    assert_eq!(
        log["links"],
        json!([[0, 1, [0]], [1, 2, [0]], [2, 3, [0, 40]]])
    );
}

#[test]
fn a_link_of_the_replay_goes_by_heights_and_ends_to_the_millisecond() {
    // At 30 m/s and 150 m to the side, it is 250 m away once it is 200 m high.
    let places = movement("0 0 0 0;1 0 150 0 0;1 10 150 0 300");
    run!("{places} --radio=disk --start=0 --stop=5 --replay=replay");
    assert_eq!(replay()["links"], json!([[0, 1, [0, 6.667]]]));
    assert_eq!(replay()["tracks"][1][1], json!([10, 150, 0, 300]));
}

#[test]
fn a_large_network_is_looked_at_seldom() {
    let looks = |nodes: u32| {
        run!(
            "--nodes={nodes} --mobility=grid --radio=disk --protocol=oracle --flows=1 --start=0 --stop=15 --replay=replay"
        );
        replay()["route_times"].as_array().unwrap().len()
    };
    assert_eq!([looks(20), looks(200), looks(500)], [20, 4, 0]);
}

#[test]
fn times_outside_the_run_are_refused() {
    for times in ["26", "-1", "20,x", "20;21", ""] {
        let words = format!("the run's end at 25 s, with commas between, not \"{times}\"");
        assert_refused(&format!("{SMALL} --routesAt={times}"), &words);
    }
}

#[test]
fn the_log_has_the_time_and_the_node_once() {
    let log = |setting: &str| {
        let mut command = command(&format!("{} --protocol=plain-aodv", row()));
        let stderr = Run::of(command.env("NS_LOG", format!("AdaptiveManet={setting}"))).stderr;
        let line = stderr
            .lines()
            .find(|line| line.contains("route to 10.0.0.4 is now over 10.0.0.2"));
        line.unwrap().to_owned()
    };
    let line = log("level_info");
    let (time, rest) = line.split_once("s node 0: ").unwrap();
    assert!(
        (31.0..32.0).contains(&time.parse::<f64>().unwrap()),
        "{line}"
    );
    assert_eq!(
        log("level_info|prefix_time|prefix_node"),
        format!("{time}s 0 {rest}")
    );
}
