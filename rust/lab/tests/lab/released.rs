//! What an earlier release stored still opens.

use std::process::Command;

use crate::support::*;

pub fn dir_with_data(folder: &str) -> TestDir {
    let dir = TestDir::new();
    let data = project().join(format!("rust/lab/tests/data/{folder}/."));
    output_of(Command::new("cp").arg("-r").args([data, dir.path("")]), 0);
    dir
}

/// The study and the results in `data/format-1` were made by the first release.
fn dir_with_format_1() -> TestDir {
    dir_with_data("format-1")
}

fn assert_has_recorded_means(dir: &TestDir, folder: &str) {
    let summary = dir.read(&format!("{folder}/data/summary.csv"));
    for row in dir.read("summary.csv").lines() {
        // Its intervals were Student's, also where that left what is possible.
        let up_to_the_mean = row.rsplitn(3, ',').last().unwrap();
        assert_has(&summary, &format!("{up_to_the_mean},"));
    }
}

/// One study, stored by the last manet-compare that printed format 1, and by the first with format 2.
#[test]
fn each_format_of_a_run_gives_the_same_report() {
    let dir = dir_with_data("run-formats");
    let [old, new] = ["1", "2"].map(|format| {
        let table = dir.lab(&format!("report {format}"), 0);
        // The plan has this warning, which each run printed too.
        assert_eq!(
            table.matches("maxSpeed has no effect").count(),
            1,
            "{table}"
        );
        assert_has(&table, "Control packets  Control kB");
        assert_has(
            &dir.read(&format!("{format}/report.html")),
            "Energy used, J",
        );
        assert_has_recorded_means(&dir, format);
        assert_has(
            &dir.read(&format!("{format}/figures/delay_ms.svg")),
            "RTS/CTS",
        );
        dir.read(&format!("{format}/methods.txt"))
    });
    assert_has(&old, "With rts = true, RTS and CTS preceded");
    assert_eq!(old, new);
}

#[test]
fn results_of_format_1_give_the_figures_that_they_gave() {
    let dir = dir_with_format_1();
    let table = dir.lab("report results/released", 0);
    assert_has(&table, "ARP was repaired for ira; unrepaired for aodv");
    assert_has_recorded_means(&dir, "results/released");
    assert!(dir.path("results/released/replay.html").exists());
}

#[test]
fn its_study_finds_its_runs() {
    let said = dir_with_format_1().lab("run released.toml --mix-builds", 0);
    assert_has(&said, "4 stored, 0 to make");
}

#[test]
fn another_study_does_not_take_over_its_folder() {
    let dir = dir_with_format_1();
    dir.write("s.toml", format!("runs = 1\n{TINY}{ORACLE}"));
    let said = dir.lab("run s.toml --out results/released", 2);
    assert_has(&said, "another study, \"A study stored with format 1\"");
}

#[test]
fn its_runs_are_paired_with_new_ones_of_the_same_movement_and_no_others() {
    let dir = dir_with_format_1();
    let oracle = "[[protocol]]\nname = 'oracle'\n";
    let faster = "[[protocol]]\nname = 'olsr'\nspeed = 20\n";
    let study = dir.read("released.toml");
    dir.write("released.toml", format!("{study}{oracle}"));
    assert!(
        !dir.lab("run released.toml --mix-builds", 0)
            .contains("not paired")
    );
    dir.write("released.toml", format!("{study}{faster}{oracle}"));
    assert_has(&dir.lab("run released.toml --mix-builds", 0), "not paired");
    let differences = dir.read("results/released/data/differences.csv");
    assert_has(&differences, "oracle,aodv,delivery,2,");
    assert_has(&differences, "ira,aodv,delivery,2,");
    assert!(!differences.contains("olsr"));
}
