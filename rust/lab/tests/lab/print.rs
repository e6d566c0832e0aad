//! What goes into a paper: PDF, LaTeX and the paragraph of methods.

use serde_json::json;

use crate::report::known_study;
use crate::support::*;

#[test]
fn every_figure_is_a_pdf_of_one_column_and_every_table_is_latex() {
    let dir = known_study("");
    dir.write("s.toml", dir.read("s.toml") + "label = '[a_b & 5% α 中]'");
    dir.write("results/s/tables/mine.tex", "kept");
    assert_has(&dir.lab("run s.toml", 0), "the font of the PDFs lacks 中");
    assert_has(&dir.result("report.html"), "PDFs lacks 中");
    let files = std::fs::read_dir(dir.path("results/s/figures")).unwrap();
    let paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    assert!(paths.len() > 20);
    for path in paths {
        let pdf = std::fs::read(path.with_extension("pdf")).unwrap();
        for part in ["/MediaBox [0 0 252 ", "/FontFile2", "/ToUnicode"] {
            assert_has(&String::from_utf8_lossy(&pdf), part);
        }
    }
    let figure = dir.result("figures/difference-delay_ms.svg");
    assert_has(&figure, "\"middle\">Delay minus oracle, ms<");
    assert_has(&figure, "\"end\">aodv<");
    let table = |name: &str| dir.result(&format!("tables/{name}.tex"));
    assert_has(&table("means"), "\noracle & $70.0\\ [23.8, 94.6]$ &");
    assert_has(&table("differences"), "\naodv & ${-5.00 \\pm 2.48}$ &");
    assert_has(
        &table("differences"),
        r"{[}a\_b \& 5\% \ensuremath{\alpha} 中] & ${\sim}\,{-5.0 \pm 37.3}$",
    );
    assert_has(&table("pairs"), r"oracle \ensuremath{-} aodv & ${+5.00");

    dir.run(format!("runs = 3\n{TINY}{ORACLE}"), 0);
    for stale in ["tables/pairs.tex", "figures/difference-delivery.pdf"] {
        assert!(!dir.path("results/s").join(stale).exists());
    }
    assert_eq!(table("mine"), "kept");
}

#[test]
fn the_methods_say_what_the_runs_say() {
    let protocols = "[[protocol]]\nname = 'aodv'\nlabel = 'Far'\nrange = 400\nEnableHello = false";
    let study = format!("runs = 2\nsweep.maxSpeed = [2, 5]\n{TINY}{ORACLE}{protocols}");
    let dir = TestDir::after(study);
    let methods = dir.result("methods.txt");
    for part in [
        "We compared an oracle that routes by shortest paths over the true links, and ns-3's AODV with EnableHello = false (“Far”).",
        "IEEE 802.11b in ad hoc mode at a constant 2 Mb/s.",
        "For Far, propagation followed the two-ray ground model, and the nominal range was 400 m.",
        "For Far, ARP ran with adaptive-manet's repair.",
        "microseconds. The MAC ran with adaptive-manet's repairs",
        "The 4 nodes moved by steady-state random waypoint in an area of 400 m × 100 m at speeds between 1 m/s and 2 or 5 m/s",
        "2 UDP flows between random pairs from 3 s to 10 s, each sending 4 packets/s with a payload of 64 bytes; each began at a random time in the first 5 s.",
        "Throughput is the payload that arrived from 3 s to 10 s, divided by that time.",
        "the mean of 2 runs (run numbers 1 and 2), with a 95% confidence interval",
        "every protocol the same movement and traffic",
    ] {
        assert_has(&methods, part);
    }
    assert_has(&dir.result("methods.tex"), r"95\% confidence");
    assert_has(&dir.result("report.html"), methods.trim());

    dir.edit_results(|protocol, _, result| {
        let changed = json!({
            "standard": "ac", "channelWidth": 80, "manager": "ns3::IdealWifiManager", "txPower": 16,
            "loss": "ns3::FriisPropagationLossModel", "mobility": "ns3::GaussMarkovMobilityModel",
            "depth": 90, "transport": "tcp", "bulk": "false", "onTime": 3, "offTime": 1.5, "energy": 20,
        });
        let parameters = result["parameters"].as_object_mut().unwrap();
        parameters.extend(changed.as_object().unwrap().clone());
        result["unused"] = json!(["rate", "range", "pause"]);
        result["ns3_version"] = "3.99".into();
        result["fingerprint"] = protocol.into();
    });
    dir.lab("report results/s", 0);
    let methods = dir.result("methods.txt");
    for part in [
        "We simulated in ns-3.99",
        "802.11ac in ad hoc mode on a channel of 80 MHz with the rate manager ns3::IdealWifiManager.",
        "Propagation followed ns3::FriisPropagationLossModel, and the transmit power was 16 dBm.",
        "moved by ns3::GaussMarkovMobilityModel",
        "2 or 5 m/s. Their heights spanned 90 m.",
        "2 TCP flows",
        "with means of 3 s and 1.5 s",
        "20 J",
        "paired over the runs that had the same",
    ] {
        assert_has(&methods, part);
    }
}

/// The methods of one short run with these settings.
fn methods_with(settings: &str) -> String {
    let dir = TestDir::after(format!("runs = 1\n{TINY}{settings}\n{ORACLE}"));
    dir.result("methods.txt")
}

#[test]
fn the_methods_say_what_each_model_does() {
    let still = "nodes stood at uniformly random places in an area of 400 m × 100 m.";
    let straight = "started at uniformly random places in an area of 400 m × 100 m, and went straight on in random directions at speeds between 1 m/s and 10 m/s, with no bounds";
    for (settings, part) in [
        ("mobility = 'ConstantPosition'", still),
        ("mobility = 'ns3::WaypointMobilityModel'", still),
        ("mobility = 'constantvelocity'", straight),
        ("mobility = 'ConstantAcceleration'", straight),
        ("mobility = 'RandomWalk2d'", "moved by RandomWalk2d in an"),
        (
            "loss = 'Range'\ntxPower = 10\nrange = 120",
            "radius was 120 m, and the transmit power was 10 dBm.",
        ),
        (
            "loss = 'Range[MaxRange=90]'\ntxPower = 10",
            "[MaxRange=90], and the transmit power was 10 dBm.",
        ),
        ("fading = 'nakagami'", "with Nakagami fading (m = 3),"),
        (
            "fading = 'nakagami'\n'ns3::NakagamiPropagationLossModel::m0' = 1",
            "(m = 3 where not set below)",
        ),
        (
            "surgeFlows = 2\nsurgeStart = 4\nsurgeStop = 6",
            "from 4 s to 6 s; each began at a random time in that span.",
        ),
        (
            "energy = 50",
            "at 3 V, with that for transmitting by LinearWifiTxCurrentModel; each node began with 50 J",
        ),
        (
            "'ns3::WifiRadioEnergyModel::TxCurrentA' = 0.5",
            "the currents of ns-3's WifiRadioEnergyModel at 3 V.",
        ),
    ] {
        assert_has(&methods_with(settings), part);
    }
    assert!(!methods_with("").contains("3 V"));
}

#[test]
fn power_and_reach_are_stated_where_runs_have_them_and_are_no_figures() {
    let dir = TestDir::after(format!("runs = 1\n{TINY}{ORACLE}"));
    let methods = |members: serde_json::Value| {
        dir.edit_results(|_, _, result| {
            let result = result.as_object_mut().unwrap();
            result.retain(|name, _| name != "tx_power_dbm" && name != "reach_m");
            result.extend(members.as_object().unwrap().clone());
        });
        dir.lab("report results/s", 0);
        let runs = dir.result("data/runs.csv");
        assert!(!runs.contains("tx_power") && !runs.contains("reach"));
        dir.result("methods.txt")
    };
    assert_has(
        &methods(json!({"tx_power_dbm": 6.87395, "reach_m": 249.9996})),
        "The transmit power was 6.87 dBm and a data frame reached 250 m at the nodes' usual height, without fading.",
    );
    assert_has(
        &methods(json!({"tx_power_dbm": -0.001, "reach_m": null})),
        "The transmit power was 0 dBm.",
    );
    assert!(!methods(json!({})).contains("transmit power"));
}

#[test]
fn the_methods_state_the_mac_and_arp_of_the_release_that_made_the_runs() {
    let study = format!("runs = 2\n{TINY}arp = 'air'\n[[protocol]]\nname = 'ira'");
    let dir = TestDir::after(study);
    let methods = |old_runs: usize| {
        dir.edit_results(|_, run, result| {
            result["coverage_class"] = (run > old_runs).then_some(2).into();
            result["slot_us"] = (run > old_runs).then_some(26).into();
        });
        dir.lab("report results/s", 0);
        dir.result("methods.txt")
    };
    assert_has(
        &methods(0),
        "The coverage class was 2, and a slot lasted 26 microseconds. The MAC ran with adaptive-manet's repairs",
    );
    assert_has(&methods(0), "ARP ran as ns-3 has it.");
    for (old_runs, arp) in [
        (1, "ARP was repaired or unrepaired"),
        (2, "ARP ran with adaptive-manet's repair."),
    ] {
        let methods = methods(old_runs);
        assert_has(&methods, arp);
        assert!(!methods.contains("slot") && !methods.contains("MAC"));
    }
}

#[test]
fn the_methods_name_protocols_and_shares_as_a_person_would() {
    let protocol = |name: &str, more: &str| format!("[[protocol]]\nname = '{name}'\n{more}\n");
    let protocols = [
        protocol("aodv", "label = \"ns-3's AODV\""),
        protocol("plain-aodv", "label = 'AODV'"),
        protocol("promotion", "label = 'Promotion'"),
        protocol("ira", "label = 'IRA, all reactive'\nreactive = 1"),
        protocol("ira", "label = 'Mixed'\nreactive = 0.07"),
    ];
    let dir = TestDir::after(format!("runs = 1\n{TINY}pause = 0\n{}", protocols.concat()));
    let methods = dir.result("methods.txt");
    assert_has(
        &methods,
        "We compared ns-3's AODV; plain AODV (“AODV”); router promotion; IRA with all of the flows marked as reactive; and IRA with 7% of the flows marked as reactive (“Mixed”).",
    );
    assert_has(&methods, "10 m/s, without pauses.");
}
