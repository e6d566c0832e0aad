//! The numbers of a report, from stored runs whose figures are known.

use crate::support::*;

pub fn known_study(top: &str) -> TestDir {
    known_study_by(top, |dir| drop(dir.lab("run s.toml", 0)))
}

#[test]
fn differences_are_paired_and_noise_is_marked() {
    let dir = known_study("");
    let table = dir.lab("report results/s", 0);
    assert_has(&table, "70.0 [23.8, 94.6]");
    // The two intervals overlap almost wholly, yet run by run AODV is clearly behind.
    assert_has(&table, "  -5.00 ± 2.48");
    assert_has(&table, "~ -5.0 ± 37.3");
    let noise: Vec<_> = dir
        .rows("differences", "delivery")
        .iter()
        .map(|row| row["within_noise"].clone())
        .collect();
    assert_eq!(noise[..2], ["false", "true"]);
    assert_eq!(
        dir.rows("summary", "transmissions_per_delivered")[0]["mean"],
        "3.0"
    );
    assert_eq!(dir.rows("summary", "routing_loss")[0]["mean"], "5.0");
    assert_eq!(dir.rows("summary", "lost.ttl")[0]["mean"], "2.0");
    assert_eq!(
        dir.result("figures/difference-delivery.svg")
            .matches("fill=\"white\"><title>")
            .count(),
        1
    );

    dir.edit_results(|protocol, _, result| result["fingerprint"] = protocol.into());
    assert_has(&dir.lab("report results/s", 0), "Such runs are not paired");
    assert!(dir.rows("differences", "delivery").is_empty());
    assert!(
        !dir.path("results/s/figures/difference-delivery.svg")
            .exists()
    );
}

#[test]
fn a_phase_that_spans_the_run_has_the_runs_figures() {
    let dir = TestDir::after(format!(
        "runs = 1\nphases.all = [0, 99]\n{TINY}range = 90\n[[protocol]]\nname = \"aodv\""
    ));
    let mean = |metric: &str| dir.means(metric)[0];
    for metric in ["delivery", "delay_ms"] {
        assert!((mean(metric) - mean(&format!("{metric}@all"))).abs() < 1e-6);
    }
}

#[test]
fn one_run_has_no_interval() {
    let dir = TestDir::new();
    let study = format!("runs = 1\n{TINY}{ORACLE}[[protocol]]\nname = \"aodv\"");
    assert!(!dir.run(study, 0).contains(['±', '[', '~']));
    let page = dir.result("report.html");
    assert!(!page.contains('±') && !page.contains("class=\"interval\""));
    assert_eq!(dir.rows("summary", "delivery")[0]["ci95_low"], "");
    assert_eq!(dir.rows("differences", "delivery")[0]["within_noise"], "");
}

#[test]
fn labels_stay_text_in_svg_csv_and_json() {
    let label = "=1+1,\"<b>&amp;";
    let dir = TestDir::after(format!("runs = 1\n{TINY}{ORACLE}label = '{label}'"));
    let svg = dir.result("figures/delivery.svg");
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert!(svg.descendants().any(|node| node.text() == Some(label)));
    assert_eq!(
        dir.rows("runs", "delivery")[0]["protocol"],
        format!("'{label}")
    );
    assert_has(&dir.result("tables/main.csv"), "\n\"'=1+1,");
    let json = read_json(&dir.path("results/s/data/runs.json"));
    assert_eq!(json[0]["protocol"], label);
}

#[test]
fn a_report_says_when_arp_did_not_treat_the_protocols_alike() {
    let warning = |arp: &str, own: &str| {
        let dir = TestDir::new();
        let protocols = format!("[[protocol]]\nname = 'olsr'\n[[protocol]]\nname = 'ira'\n{own}");
        let study = format!("runs = 1\n{TINY}arp = '{arp}'\n{ORACLE}{protocols}");
        let in_terminal = dir.run(study, 0).contains("not treated alike");
        let page = dir.result("report.html");
        assert_eq!(in_terminal, page.contains("not treated alike"));
        Some(page.split_once("ARP was ")?.1.split_once('.')?.0.to_owned())
    };
    assert_eq!(warning("air", ""), None);
    assert_eq!(
        warning("repaired", "arp = 'filled'").unwrap(),
        "repaired for olsr; filled for ira arp=filled"
    );
    assert_eq!(warning("air", "RepairArp = false"), None);
    assert_eq!(warning("repaired", ""), None);
    assert_eq!(warning("filled", ""), None);
}

#[test]
fn ticks_lie_on_the_swept_values_and_a_log_axis_says_so() {
    let dir = TestDir::new();
    for (values, is_logarithmic) in [([1, 4, 64], true), ([3, 7, 11], false)] {
        let sweep = format!("[sweep]\npacketRate = {values:?}\n");
        dir.run(format!("runs = 1\n{TINY}{sweep}{ORACLE}"), 0);
        let figure = dir.result("figures/delay_ms.svg");
        for value in values {
            assert_has(&figure, &format!("text-anchor=\"middle\">{value}</text>"));
        }
        assert_eq!(figure.contains("(log scale)"), is_logarithmic);
    }
}

#[test]
fn further_measures_and_flows_are_shown_where_runs_have_them() {
    let dir = TestDir::after(format!("runs = 2\n{TINY}{ORACLE}"));
    dir.edit_results(|_, run, result| {
        result["throughput_kbps"] = (10 * run).into();
        result["energy_j"] = serde_json::Value::Null;
        result["energy_above_idle_j"] = serde_json::Value::Null;
        result["flows"] = serde_json::json!([
            {"source": 3, "destination": 0, "transport": "tcp", "offered": 8, "delivery": 0.25, "jitter_ms": null}
        ]);
    });
    let said = dir.lab("report results/s", 0);
    assert_has(&said, "Throughput, kb/s");
    assert_eq!(dir.rows("summary", "throughput_kbps")[0]["mean"], "15.0");
    assert!(!dir.result("report.html").contains("Energy"));
    assert_has(
        &dir.result("data/flows.csv"),
        "\noracle,2,0,3,0,tcp,,,8,,25.0,,,,,\n",
    );
}

#[test]
fn packets_of_a_dead_source_are_a_loss_like_any_other() {
    let dir = known_study("");
    dir.edit_results(|_, run, result| {
        if run == 2 {
            result["drops"]["node_dead"] = 9.into();
            result["series"][1]["drops"]["node_dead"] = 1.into();
            result["drops"]["partitioned"] = 3.into();
            result["drops"]["still_queued"] = 3.into();
        }
    });
    dir.lab("report results/s", 0);
    assert_eq!(dir.rows("summary", "lost.node_dead")[0]["mean"], "3.0");
    assert!(!dir.rows("series", "lost.node_dead").is_empty());
    let page = dir.result("report.html");
    let (_, losses) = page.split_once("Why packets were lost").unwrap();
    assert_has(losses, "Lost to an empty battery, %");
    assert_has(losses, "Lost while partitioned, %");
    assert_has(losses, "Still queued at the end, %");
}

#[test]
fn routing_loss_is_against_an_oracle_in_the_same_network() {
    let aodv = "[[protocol]]\nname = 'aodv'\n";
    let protocols = format!("{ORACLE}range = 20\n{ORACLE}{aodv}RreqRetries = 3\n{aodv}range = 300");
    let dir = TestDir::after(format!("runs = 1\n{TINY}{protocols}"));
    let delivery = dir.means("delivery");
    assert!(delivery[0] < delivery[1]);
    assert_eq!(dir.means("routing_loss"), [delivery[1] - delivery[2]]);
}

#[test]
fn a_cause_that_is_asked_for_and_that_no_run_met_is_0() {
    let dir = known_study("figures = ['lost.Partitioned', 'lost.partitoned']\n");
    let said = dir.lab("report results/s", 0);
    assert_has(&said, "Lost while partitioned, %");
    assert_eq!(dir.means("lost.partitioned"), [0.0; 3]);
    assert_has(&said, "lost.partitoned, which no run gave");
    assert!(!said.contains("lost.Partitioned"));

    // An earlier release may have put such losses down to another cause.
    dir.edit_results(|_, _, result| result["format"] = 1.into());
    assert_has(&dir.lab("report results/s", 0), "lost.Partitioned, which");
}

#[test]
fn a_tables_csv_has_its_rows_with_all_digits() {
    let dir = known_study("");
    dir.lab("report results/s", 0);
    let table = dir.result("tables/differences.csv");
    let rows = Vec::from_iter(table.lines());
    assert_has(
        rows[0],
        "protocol,minus,\"Delivery, %: mean\",\"Delivery, %: ci95_low\"",
    );
    assert_has(rows[1], "aodv,oracle,-5,-7.48413771");
    assert_has(rows[1], ",3,false,");
    assert_eq!(rows.len(), 3);
    assert_has(&dir.result("tables/losses.csv"), "\noracle,,,,0,2,");
}
