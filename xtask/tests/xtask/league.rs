//! A league: drawing its networks, its runs, and a protocol that joins it.

use crate::support::*;

const NETWORK: &str = "--nodes=4 --width=300 --height=100 --flows=2 --start=1 --stop=7";
const FILE: &str = "studies/league.networks";

/// A project whose league has the oracle and Augur in two networks, all run.
fn project_with_a_league() -> TestDir {
    let dir = TestDir::with_faults();
    crate::figures::write_sources(&dir);
    let study = format!("runs = 2\n{ORACLE}[[protocol]]\nname = 'augur'\n");
    dir.write("studies/league.toml", study);
    dir.write(
        FILE,
        format!("seed s\n1 Moving {NETWORK} --run=7\n2 Still {NETWORK} --mobility=static --rts --run=7\n"),
    );
    dir.write(
        "figures/page.toml",
        "page = 'docs/page.md'
         figure.kb = { all.study = 'studies/league', league = 'control_kb' }
         figure.plot = { all.study = 'studies/league', league = 'delivery', plot = ['Gap', ''] }",
    );
    dir.write(
        "docs/page.md",
        "<!-- figure: kb -->\n<!-- /figure -->\n<!-- figure: plot -->\n<!-- /figure -->\n",
    );
    dir.lab("figures", 0);
    assert_eq!(dir.started(), 4);
    dir
}

#[test]
fn a_league_is_run_once_for_each_draw() {
    let dir = project_with_a_league();
    let page = dir.read("docs/page.md");
    assert_has(&page, "|  | All | Still (1) | Moving (1) |");
    assert_has(&page, "| oracle | 0 | 0 | 0 |");
    assert_has(&dir.read("docs/plots/plot.svg"), ">augur<");
    dir.lab("figures --check", 0);
    dir.write(FILE, dir.read(FILE).replace("--run=7", "--run=8"));
    let said = dir.lab("figures --check", 1);
    assert_has(&said, "the draw has changed; runs to make: 4");
}

#[test]
fn a_protocol_that_joins_makes_only_its_own_runs_and_changes_nothing_committed() {
    let dir = project_with_a_league();
    std::fs::remove_dir_all(dir.path("results")).unwrap();
    for _ in 0..2 {
        let said = dir.lab("league plain-aodv", 0);
        for row in ["| plain-aodv (yours) |", "| augur |", "| oracle |"] {
            assert_eq!(said.matches(row).count(), 4, "{said}");
        }
        assert_eq!(dir.started(), 6);
    }
    dir.write("mine.toml", "runs = 1\n[[protocol]]\nname = 'gpsr'");
    assert_has(&dir.lab("league mine.toml", 0), "|  | All | Moving (1) |\n");
    assert_eq!(dir.started(), 7);
    dir.lab("figures --check", 0);
}

#[test]
fn a_protocol_cannot_join_in_a_world_of_its_own() {
    let dir = project_with_a_league();
    for (top, own, cause) in [
        (
            "runs = 2\nscenario = 'load50'",
            "",
            "the draw gives the networks",
        ),
        ("runs = 2", "RTS = false", "mine.toml:4: the draw sets RTS"),
        ("runs = 3", "", "the draw has no network 3"),
        (
            "runs = 1",
            "maxSpeed = 1",
            "in network 1, the protocols did not meet the same",
        ),
    ] {
        dir.write(
            "mine.toml",
            format!("{top}\n[[protocol]]\nname = 'gpsr'\n{own}"),
        );
        assert_has(&dir.lab("league mine.toml", 2), cause);
    }
    assert_has(&dir.lab("league gspr", 2), "gpsr");
}

#[test]
fn a_seed_and_a_number_decide_a_network() {
    let dir = TestDir::with_faults();
    let drawn = |seed: &str, count: usize| {
        dir.lab(&format!("draw s.toml {seed} {count}"), 0);
        dir.read("s.networks")
    };
    let three = drawn("a", 3);
    assert_eq!(three.lines().count(), 4);
    assert!(three.starts_with(&drawn("a", 2)));
    let other = drawn("b", 3);
    assert!(three.lines().zip(other.lines()).all(|(a, b)| a != b));
}
