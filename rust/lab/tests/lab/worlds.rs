//! Batteries, a sink, groups and positions, from the study file to the report.

use std::collections::BTreeMap;

use serde_json::json;

use crate::support::*;

const AODV: &str = "[[protocol]]\nname = 'aodv'\n";

fn node_rows(dir: &TestDir) -> Vec<BTreeMap<String, String>> {
    let reader = csv::Reader::from_path(dir.path("results/s/data/nodes.csv"));
    Result::from_iter(reader.unwrap().into_deserialize()).unwrap()
}

#[test]
fn a_run_without_a_death_counts_with_its_end() {
    let dir = TestDir::after(format!("runs = 2\n{TINY}energy = 1000\n{ORACLE}{AODV}"));
    dir.edit_results(|protocol, run, result| {
        if protocol == "aodv" || run == 1 {
            result["first_dead_s"] = if protocol == "aodv" { 10 } else { 8 }.into();
            result["dead_nodes"] = 1.into();
        }
    });
    let said = dir.lab("report results/s", 0);
    // The runs end at 15 s. Without its better run, the oracle would seem the worse.
    assert_eq!(dir.means("first_dead_s"), [11.5, 10.0]);
    assert_eq!(
        dir.column("differences", "first_dead_s", "mean"),
        [1.5, -1.5]
    );
    assert_has(&said, "In some runs no node died");
    assert_has(&said, "First dead node or end of run, s");
    assert_has(&said, "Nodes died, and sent nothing from then on");
    assert_has(&dir.result("report.html"), "Dead nodes");
    assert_has(&dir.result("methods.txt"), "is therefore a lower bound");
}

#[test]
fn energy_above_idling_is_shown_and_other_figures_on_request() {
    let study = format!("runs = 1\n{TINY}{ORACLE}{AODV}");
    let dir = TestDir::new();
    dir.run(&study, 0);
    assert_has(&dir.result("report.html"), "Energy above idling, J");
    assert_has(
        &dir.result("methods.txt"),
        "until 5 s after the traffic had stopped",
    );
    for absent in [
        "Nodes died",
        "often split",
        "Energy used",
        "Route breaks",
        "First dead",
        "Nodes alive",
    ] {
        assert!(!dir.result("report.html").contains(absent), "{absent}");
    }
    let said = dir.run(
        format!("figures = ['route_breaks', 'energy_j', 'hopps']\n{study}"),
        0,
    );
    assert_has(&said, "0 to make");
    assert_has(&said, "  Route breaks");
    assert_has(&said, "  Energy used, J");
    assert_has(&said, "hopps, which no run gave; the nearest is hops");
    assert!(
        dir.path("results/s/figures/difference-route_breaks.svg")
            .exists()
    );
    assert_has(&dir.result("methods.txt"), "A route break was counted");
}

#[test]
fn batteries_and_a_sink_reach_the_tables_the_plots_and_the_methods() {
    let world = "energy = '4.2..8'\nsink = true\nbin = 1\n";
    let dir = TestDir::after(format!("runs = 1\n{TINY}{world}{ORACLE}"));
    let rows = node_rows(&dir);
    assert_eq!(rows.len(), 4);
    let sink = ["node", "x_m", "y_m", "offered", "battery_j", "dead_s"].map(|it| &rows[0][it]);
    assert_eq!(sink, ["0", "200", "50", "0", "", ""]);
    let deaths = Vec::from_iter(
        rows[1..]
            .iter()
            .map(|row| row["dead_s"].parse::<f64>().unwrap()),
    );
    let times = dir.column("series", "alive", "time_s");
    assert_eq!(times, [4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0]);
    let alive = |time: &f64| 1.0 + deaths.iter().filter(|death| *death > time).count() as f64;
    assert_eq!(
        dir.column("series", "alive", "mean"),
        Vec::from_iter(times.iter().map(alive))
    );
    assert_has(&dir.result("figures/alive-over-time.svg"), "Nodes alive");
    let methods = dir.result("methods.txt");
    assert_has(&methods, "2 UDP flows to one sink");
    assert_has(
        &methods,
        "The sink was node 0, and stood still at the centre.",
    );
    assert_has(
        &methods,
        "each node but the sink began with a uniformly random 4.2 to 8 J",
    );
    assert!(!methods.contains("further settings") && !methods.contains("lower bound"));
}

#[test]
fn a_network_that_is_mostly_split_is_warned_of() {
    let study = format!("runs = 1\n{TINY}sink = true\nsinkAt = '5000,0'\n{ORACLE}");
    assert_has(
        &TestDir::new().run(&study, 0),
        "The network was often split",
    );
}

#[test]
fn a_trace_names_the_sink_and_the_nodes() {
    let dir = TestDir::new();
    let places = "node,time,x,y\n1,0,0,0\n2,0,90,0\n3,0,180,0\n1,20,0,0\n2,20,90,0\n3,20,180,0\n";
    dir.write("places.csv", places);
    let study = |sink| {
        format!(
            "runs = 1\n[settings]\nmovementFile = 'places.csv'\nflows = 2\nstart = 1\nstop = 9\nsink = {sink}\n{ORACLE}"
        )
    };
    dir.run(study("2"), 0);
    let mut rows = node_rows(&dir);
    rows.retain(|row| row["received"] != "0");
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| [&row["node"], &row["x_m"]])),
        [["2", "90"]]
    );
    assert_has(&dir.result("methods.txt"), "The sink was node 2,");
    assert_has(
        &dir.run(study("0"), 2),
        "s.toml:7: sink must name a node of places.csv, such as \"1\"",
    );
}

#[test]
fn the_methods_describe_groups() {
    let groups = "groups = 2\ngroupRadius = 20\nwanderRadius = 5\n";
    let methods = TestDir::after(format!("runs = 1\n{TINY}{groups}{ORACLE}")).result("methods.txt");
    assert_has(
        &methods,
        "The 4 nodes formed 2 groups, whose centres moved by steady-state",
    );
    assert_has(
        &methods,
        "within 20 m of its group's centre, and wandered within 5 m of that point at 1 m/s",
    );
}

#[test]
fn settings_of_position_need_a_protocol_that_uses_them() {
    let dir = TestDir::new();
    let said = dir.run(
        format!("runs = 1\n{TINY}[sweep]\npositionError = [0, 9]\n{AODV}"),
        2,
    );
    assert_has(&said, "positionError has no effect here");
    let said = dir.run(format!("runs = 1\n{TINY}locationAge = 2\n{AODV}"), 0);
    assert_has(&said, "locationAge has no effect here");
    assert!(!dir.result("methods.txt").contains("location"));
}

#[test]
fn gpsr_beside_aodv_has_its_positions_stated() {
    let world = "[settings]\nnodes = 9\nmobility = 'grid'\nsink = true\nsinkAt = 'corner'\nflows = 8\nstart = 3\nstop = 10\n";
    let sweep = "locationAge = 2\n[sweep]\npositionError = [0, 900]\n";
    let dir = TestDir::new();
    let said = dir.run(
        format!("runs = 1\n{world}{sweep}{AODV}[[protocol]]\nname = 'gpsr'\n"),
        0,
    );
    assert!(!said.contains("no effect"), "{said}");
    let methods = dir.result("methods.txt");
    assert_has(
        &methods,
        "For gpsr, a node knew its own position with a normal error",
    );
    assert_has(&methods, "standard deviation of 0 or 900 m");
    assert_has(
        &methods,
        "it cost no packets, and told the position that a destination had known 2 s before",
    );
}

#[test]
fn the_table_of_nodes_has_a_limit() {
    let dir = TestDir::after(format!("runs = 3\n{TINY}{ORACLE}"));
    assert_eq!(node_rows(&dir).len(), 12);
    dir.edit_results(|_, run, result| {
        if run == 3 {
            result["nodes"] = json!({"offered": vec![0; 200_000]});
        }
    });
    assert_has(
        &dir.lab("report results/s", 0),
        "data/nodes.csv lacks the later runs",
    );
    assert_eq!(node_rows(&dir).len(), 8);
}

#[test]
fn the_report_says_that_the_disk_radio_has_no_contention() {
    let dir = TestDir::new();
    let said = dir.run(
        format!("runs = 1\n{TINY}radio = 'disk'\nrange = 300\n{AODV}"),
        0,
    );
    assert_has(&said, "The disk radio has no contention");
    assert_has(
        &dir.result("report.html"),
        "The disk radio has no contention",
    );
    let methods = dir.result("methods.txt");
    assert_has(
        &methods,
        "no contention and no collisions: a frame went at 2 Mb/s to every node within 300 m",
    );
    for of_wifi in ["802.11", "two-ray", "slot", "Block Ack"] {
        assert!(!methods.contains(of_wifi), "{methods}");
    }
    let swept = format!("runs = 1\n{TINY}radio = 'disk'\n[sweep]\nrts = [true, false]\n{AODV}");
    assert_has(&dir.run(swept, 2), "the disk radio has only");
    let on_wifi = TestDir::after(format!("runs = 1\n{TINY}{AODV}"));
    assert!(!on_wifi.result("report.html").contains("contention"));
}
