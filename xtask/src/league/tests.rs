use std::path::Path;

use manet_lab::study::Study;

use super::*;
use crate::evidence::Basis;

const NETWORKS: &str =
    "seed s\n1 Full --nodes=9\n2 Still --nodes=8 --rts --run=5\n3 Bulk --nodes=7\n";
const STUDY: &str = "runs = 3\n[[protocol]]\nname = 'augur'\n[[protocol]]\nname = 'oracle'\n\
                     [[protocol]]\nname = 'a'\nlabel = 'A|'\n[[protocol]]\nname = 'b'";

/// For each network and protocol, the delivery and the control kB. A delivery of 0 is a failed run.
fn evidence(figures: [[(f64, f64); 4]; 3]) -> Evidence {
    let study = Study::parse(Path::new("s.toml"), STUDY, false).unwrap();
    let mut evidence = Evidence::empty(&study, false, Basis::default());
    for (row, number) in figures.into_iter().zip(1..) {
        for ((delivery, kb), cell) in row.into_iter().zip(&mut evidence.cells[0]) {
            let metrics = [
                ("delivery", delivery),
                ("throughput_kbps", 2.0 * delivery),
                ("control_kb", kb),
            ];
            let metrics = metrics.into_iter().filter(|_| delivery > 0.0);
            let run = Run {
                fingerprint: String::new(),
                metrics: metrics.map(|(name, it)| (name.to_owned(), it)).collect(),
            };
            cell.runs.insert(number, run);
        }
    }
    evidence
}

const FIGURES: [[(f64, f64); 4]; 3] = [
    [(70., 30.), (64., 0.), (66., 1.), (72., 60.)],
    [(100., 20.), (100., 0.), (97., 10.), (0., 0.)],
    [(45., 7.), (50., 0.), (40., 1.), (25., 90.)],
];

fn rows(table: Table) -> Vec<String> {
    let (networks, evidence) = (Networks::parse(NETWORKS).unwrap(), evidence(FIGURES));
    let text = League::new(&networks, &[&evidence]).unwrap().table(table);
    text.unwrap().lines().skip(2).map(String::from).collect()
}

#[test]
fn protocols_are_ranked_by_their_mean_gap_and_bulk_goes_by_throughput() {
    let without_intervals = rows(Table::Delivery).into_iter().map(|row| {
        let cells = Vec::from_iter(row.split(" | "));
        let mean = cells[1].split(' ').next().unwrap();
        format!("{} {mean} {}", cells[0], cells[2..].join(" "))
    });
    assert_eq!(
        Vec::from_iter(without_intervals),
        [
            "| b (1 failed) 0.0 0.0 50.0% |",
            "| augur 2.0 2.0 10.0% |",
            r"| A\| 6.0 6.0 20.0% |",
            "| oracle 8.0 8.0 0.0% |",
        ]
    );
    assert_eq!(rows(Table::ControlKb)[0], "| b (1 failed) | 75 | 60 | 90 |");
}

#[test]
fn each_aim_is_measured_in_its_own_networks() {
    let figures = rows(Table::Aims).into_iter();
    let figures = figures.map(|row| row.split_once(" | at ").unwrap().1.to_owned());
    assert_eq!(
        Vec::from_iter(figures),
        [
            "most 1 | 1 of 2 | 1.00 | 1.00 | 2.00, in network 1 |",
            // The rival with 1 kB delivers 4 points less, and that with 10 kB just 3.
            "most 1 | 1 of 2 | 1.25 | 1.25 | 2.00, in network 2 |",
            "least 5 | 1 of 1 | 6.00 | 6.00 | 6.00, in network 1 |",
            "least 1 | 1 of 1 | 1.09 | 1.09 | 1.09, in network 1 |",
            "least 0.98 | 0 of 1 | 0.90 | 0.90 | 0.90, in network 3 |",
        ]
    );
    let classes = ["| Still | 1 | 0 | 0 | 0 |", "| Full | 0 | 1 | 0 | 0 |"];
    assert_eq!(rows(Table::Gaps), classes);
    let worst = "| 1, Full | 70.0% | 64.0% | b: 72.0% | `nodes=9` |";
    assert_eq!(rows(Table::Worst)[0], worst);
}

#[test]
fn the_caption_names_the_runs_that_failed() {
    let (networks, evidence) = (Networks::parse(NETWORKS).unwrap(), evidence(FIGURES));
    let source = League::new(&networks, &[&evidence]).unwrap().source();
    assert!(source.ends_with("networks out: b in 2."), "{source}");
}

#[test]
fn runs_in_other_movement_are_not_compared() {
    let (networks, mut evidence) = (Networks::parse(NETWORKS).unwrap(), evidence(FIGURES));
    evidence.cells[0][2].runs.get_mut(&2).unwrap().fingerprint = "other".to_owned();
    let error = League::new(&networks, &[&evidence]).err().unwrap();
    assert!(error.to_string().starts_with("in network 2"), "{error}");
}
