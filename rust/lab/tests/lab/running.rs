//! The store, and what goes wrong while a study runs.

use std::fs;
use std::process::{Command, Stdio};

use crate::support::*;

fn desk_with(runs: usize) -> Desk {
    let desk = Desk::with_faults();
    desk.write("s.toml", format!("runs = {runs}\n{TINY}{ORACLE}"));
    desk
}

#[test]
fn only_missing_and_damaged_runs_are_made() {
    let desk = desk_with(2);
    assert_has(&desk.lab("run s.toml --dry-run", 0), "0 stored, 2 to make");
    assert!(!desk.path("results").exists());
    desk.lab("run s.toml", 0);

    let record: serde_json::Value =
        serde_json::from_slice(&fs::read(&desk.records()[0]).unwrap()).unwrap();
    assert_eq!(record["format"], 1);
    assert_eq!(record["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(record["result"]["parameters"]["nodes"], 4);
    assert!(record["cpu_seconds"].as_f64().unwrap() > 0.0);
    assert!((1e6..1e10).contains(&record["memory_bytes"].as_f64().unwrap()));

    fs::write(&desk.records()[0], "{\"format\": 1, \"ver").unwrap();
    desk.write(
        "s.toml",
        format!("runs = 3\n{TINY}{ORACLE}label = \"Renamed\""),
    );
    assert_has(&desk.lab("run s.toml", 0), "1 stored, 2 to make");
    assert_eq!(desk.started(), 4);
    assert_eq!(desk.rows("summary", "delivery")[0]["runs"], "3");
}

#[test]
fn a_killed_study_goes_on_where_it_was() {
    let desk = desk_with(3);
    desk.write(
        "fault",
        "case \"$*\" in *--run=2*) while echo waiting >&2; do sleep 0.1; done; exit 1 ;; esac",
    );
    let lab = Daemon::start(&mut desk.command("run s.toml -j1"));
    wait_until("run 2 started", || desk.started() == 2);
    drop(lab);
    assert_has(&desk.lab("report results/s", 1), "2 of 3 runs are missing");
    desk.write("fault", "");
    assert_has(&desk.lab("run s.toml", 0), "1 stored, 2 to make");
}

#[test]
fn a_disk_that_takes_no_more_stops_the_study_and_leaves_no_part() {
    let desk = desk_with(1);
    desk.lab("run s.toml", 0);
    desk.write("s.toml", format!("runs = 3\n{TINY}{ORACLE}"));
    // The plan fits in 1 KiB, and a result does not.
    let output = Command::new("bash")
        .args([
            "-c",
            "trap '' XFSZ; ulimit -f 1; exec \"$0\" run s.toml -j1 --program simulator",
        ])
        .arg(env!("CARGO_BIN_EXE_manet-lab"))
        .current_dir(desk.path(""))
        .output();
    assert_has(&said(&output.unwrap(), 2), ".json: File too large");
    assert_eq!((desk.started(), desk.records().len()), (2, 1));
    assert_has(&desk.lab("run s.toml", 0), "1 stored, 2 to make");
}

#[test]
fn a_crash_and_a_hang_are_reported_and_the_rest_goes_on() {
    let desk = Desk::with_faults();
    desk.write("s.toml", format!("runs = 4\ntimeout = 10\n{TINY}{ORACLE}"));
    desk.write(
        "fault",
        "case \"$*\" in *--run=1*) echo 'last <words>' >&2; kill -KILL $$ ;; *--run=2*) exec sleep 600 ;; *--run=3*) exit 0 ;; esac",
    );
    let text = desk.lab("run s.toml", 1);
    for part in [
        "3 of 4 runs are missing",
        "SIGKILL",
        "last <words>",
        "no progress for 10 s",
        "printed no result",
    ] {
        assert_has(&text, part);
    }
    assert_has(&desk.read("results/s/report.html"), "last &lt;words&gt;");

    desk.write("fault", "");
    let command = text
        .lines()
        .filter(|line| line.ends_with("--run=3"))
        .find_map(|line| line.split_once("To repeat it: "))
        .unwrap()
        .1;
    assert_has(
        &said(
            &Command::new("sh").args(["-c", command]).output().unwrap(),
            0,
        ),
        "\"run\": 3",
    );
    assert_has(&desk.lab("run s.toml", 0), "1 stored, 3 to make");
}

#[test]
fn two_invocations_make_each_run_once() {
    let desk = desk_with(8);
    let start = |_| {
        desk.command("run s.toml -j2")
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    };
    for lab in [0, 1].map(start) {
        assert_has(
            &said(&lab.wait_with_output().unwrap(), 0),
            "Means of 8 runs",
        );
    }
    assert_eq!(desk.started(), 8);
}

#[test]
fn another_builds_runs_are_used_only_when_asked_for() {
    let desk = desk_with(1);
    desk.lab("run s.toml", 0);
    desk.write("simulator", desk.read("simulator") + "# rebuilt\n");
    desk.write("s.toml", format!("runs = 2\n{TINY}{ORACLE}"));
    assert_has(
        &desk.lab("run s.toml --mix-builds", 0),
        "from 2 different builds",
    );
    assert_has(
        &desk.read("results/s/report.html"),
        "from 2 different builds",
    );
    let text = desk.lab("run s.toml", 0);
    assert_has(&text, "1 stored runs are from another build");
    assert!(!text.contains("different builds"));
    assert_eq!(desk.started(), 3);
}

#[test]
fn a_rebuild_during_a_run_stores_nothing() {
    let desk = desk_with(2);
    desk.write("fault", "echo '# rebuilt' >>\"$DESK/simulator\"");
    assert_has(
        &desk.lab("run s.toml -j1", 2),
        "was rebuilt while the study ran",
    );
    assert!(desk.records().is_empty());
}

#[test]
fn our_library_is_part_of_the_build() {
    let desk = Desk::new();
    desk.write("s.toml", format!("runs = 1\n{TINY}{ORACLE}"));
    desk.lab("run s.toml", 0);
    for file in ["bin/manet-compare", "lib/libns3-adaptive-manet.so"] {
        desk.write(file, "");
        fs::copy(
            simulator().parent().unwrap().with_file_name(file),
            desk.path(file),
        )
        .unwrap();
    }
    let dry_run = "run s.toml --dry-run --program bin/manet-compare";
    assert_has(&desk.lab(dry_run, 0), "1 stored, 0 to make");
    let library = fs::read(desk.path("lib/libns3-adaptive-manet.so")).unwrap();
    desk.write(
        "lib/libns3-adaptive-manet.so",
        [&library[..], b"\0"].concat(),
    );
    assert_has(&desk.lab(dry_run, 0), "0 stored, 1 to make");
}
