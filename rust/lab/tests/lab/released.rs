//! What an earlier release stored still opens.

use std::process::Command;

use crate::support::*;

/// The study and the results in `data/format-1` were made by the first release.
fn dir_with_format_1() -> TestDir {
    let dir = TestDir::new();
    let copied = Command::new("cp")
        .arg("-r")
        .arg(project().join("rust/lab/tests/data/format-1/."))
        .arg(dir.path(""))
        .output();
    said(&copied.unwrap(), 0);
    dir
}

#[test]
fn results_of_format_1_give_the_figures_that_they_gave() {
    let dir = dir_with_format_1();
    let table = dir.lab("report results/released", 0);
    assert_has(&table, "ARP was repaired for ira; unrepaired for aodv");
    let summary = dir.read("results/released/data/summary.csv");
    for row in dir.read("summary.csv").lines() {
        assert_has(&summary, row);
    }
    assert!(dir.path("results/released/replay.html").exists());
}

#[test]
fn its_study_finds_its_runs() {
    let said = dir_with_format_1().lab("run released.toml --mix-builds", 0);
    assert_has(&said, "4 stored, 0 to make");
}
