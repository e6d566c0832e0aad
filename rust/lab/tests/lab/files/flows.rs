//! cbrgen's scripts, and the columns that change what a flow is.

use super::{as_editors_save, read};
use crate::support::*;

const CBRGEN: &str = include_str!("../../data/cbrgen.tcl");
const HEADING: &str = "source,destination,start,stop,packetRate,payload";

#[test]
fn a_cbrgen_script_gives_its_flows() {
    for file in as_editors_save(CBRGEN) {
        assert_eq!(
            read("flows f", file, 0),
            format!("{HEADING}\n1,2,3,,2,100\n")
        );
    }
    for (line, expected) in [
        ("$ns_ at 9 \"$cbr_(0) stop\"", "1,2,3,9,2,100"),
        ("$cbr_(0) set maxpkts_ 10", "1,2,3,8,2,100"),
        ("$cbr_(0) set rate_ 8Kb", "1,2,3,,10,100"),
        ("$cbr_(0) set rate_ 8KB", "1,2,3,,80,100"),
        ("$cbr_(0) set random_ 1", "f: random_ is not followed"),
    ] {
        assert_has(&read("flows f", format!("{CBRGEN}{line}"), 0), expected);
    }
    for (right, wrong, message) in [
        ("Agent/UDP", "Agent/TCP", "f:4: this is a TCP flow"),
        (
            "Traffic/CBR",
            "Traffic/Pareto",
            "f:8: \"application/traffic/pareto\" is not read",
        ),
        ("interval_", "intervall_", "f:10: cannot understand"),
        ("$ns_ at", "# ", "f:8: $cbr_(0): it never starts"),
        ("$ns_ connect", "# ", "its agent is connected to no other"),
        ("0.5", "0", "packetRate must be"),
    ] {
        assert_has(&read("flows f", CBRGEN.replace(right, wrong), 2), message);
    }
}

#[test]
fn a_flow_without_a_stop_lasts_to_the_studys() {
    let dir = TestDir::new();
    dir.write("m.csv", "node,time,x,y\n1,0,0,0\n2,0,50,0\n");
    dir.write("f.tcl", CBRGEN);
    let settings = "runs = 1\n[settings]\nmovementFile = 'm.csv'\nflowFile = 'f.tcl'\n";
    let result = |extra: &str| {
        std::fs::remove_dir_all(dir.path("results")).ok();
        dir.write("s.toml", format!("{settings}{extra}{ORACLE}"));
        dir.lab("run s.toml", 0);
        let record = std::fs::read(&dir.records()[0]).unwrap();
        serde_json::from_slice::<serde_json::Value>(&record).unwrap()["result"].take()
    };
    assert_eq!(result("stop = 8\n")["delivered"], 10);
    assert!(result("")["parameters"]["stop"].as_f64().unwrap() < 2000.0);
}

#[test]
fn no_column_of_flows_is_ignored_in_silence() {
    let table = |heading, cell| format!("{HEADING},{heading}\n0,1,10,20,4,512,{cell}\n");
    for (heading, cell) in [("protocol", "udp"), ("Type", "CBR"), ("note", "not TCP")] {
        assert_eq!(
            read("flows f", table(heading, cell), 0),
            format!("{HEADING}\n0,1,10,20,4,512\n")
        );
    }
    for (heading, cell, status, message) in [
        (
            "protocol",
            "TCP",
            2,
            "f:2: \"protocol\" is \"TCP\": this is a TCP flow",
        ),
        ("kind", "TcpNewReno", 2, "this is a TCP flow"),
        ("ip_proto", "6", 2, "this is a TCP flow"),
        ("Transport", "QUIC", 2, "transport must be UDP"),
        ("offTime", "2", 0, "the column \"offTime\" is not read"),
    ] {
        assert_has(&read("flows f", table(heading, cell), status), message);
    }
}
