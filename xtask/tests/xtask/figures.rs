//! The manual's figures: what they show, and which changes cost which runs.

use crate::support::*;

const OLDER: &str = "docs/page.md does not follow";
const PRINTS: &str = "a --protocol=oracle\nb --protocol=ira --set=Profile=Tuned\n\
                      c --protocol=aodv\nd --scenario=load50 --check\n";
const PAGE: &str = "Before\n\n<!-- figure: table -->\n<!-- /figure -->\n\n<!-- figure: plot -->\n\
                    <!-- /figure -->\n\nIt has <!-- figure: words --><!-- /figure -->.\n";
const DEFINITIONS: &str = "page = 'docs/page.md'
[figure.table]
all = { study = 's', metric = 'delivery' }
groups = 'flows'
rows = 'protocols'
columns = [{ title = 'A' }, { title = 'B', minus = 'oracle' }, { title = 'C', over = 'oracle', decimals = 2, bare = true }]
[figure.plot]
all = { study = 's', metric = 'delivery' }
plot = ['Delivery, %', 'Flows']
rows = 'protocols'
columns = 'flows'
[figure.words]
text = '{count} packets'
values.count = { study = 's', of = 'oracle', metric = 'control_packets', at.flows = 2, bare = true }
";

/// With the simulator's own version of ns-3.
pub fn write_sources(dir: &TestDir) {
    let check = std::process::Command::new(simulator())
        .arg("--check")
        .output();
    let about: serde_json::Value = serde_json::from_slice(&check.unwrap().stdout).unwrap();
    dir.write(
        "figures/sources.toml",
        format!(
            "ns3 = {}\nfingerprints = 'prints'\nmanual = ['docs']\nprotocols = {{ oracle = [], ira = [] }}",
            about["ns3_version"]
        ),
    );
    dir.write("prints", PRINTS);
}

/// A project whose study has 2 runs of 2 protocols at 2 points, all made.
fn project_with_figures() -> TestDir {
    let dir = TestDir::with_faults();
    let settings = TINY.replace("flows = 2\n", "");
    let tuned = "[[protocol]]\nname = 'ira'\nlabel = 'mine'\nProfile = 'Tuned'\n";
    dir.write(
        "s.toml",
        format!("runs = 2\nsweep.flows = [1, 2]\n{settings}{ORACLE}{tuned}"),
    );
    write_sources(&dir);
    dir.write("figures/page.toml", DEFINITIONS);
    dir.write("docs/page.md", PAGE);
    assert_has(
        &dir.lab("figures --check", 1),
        "s.toml: it has not been run; runs to make: 8",
    );
    assert_eq!(runs_made_elsewhere(&dir), 8);
    dir
}

/// Brings the figures up to date with nothing but what would be committed.
fn runs_made_elsewhere(dir: &TestDir) -> usize {
    std::fs::remove_dir_all(dir.path("results/figures")).ok();
    let before = dir.started();
    dir.lab("figures", 0);
    dir.lab("figures --check", 0);
    dir.started() - before
}

fn replace(dir: &TestDir, file: &str, old: &str, new: &str) {
    let text = dir.read(file);
    assert_has(&text, old);
    dir.write(file, text.replacen(old, new, 1));
}

fn add_claims(dir: &TestDir, claims: impl AsRef<[u8]>) {
    dir.write("v/claims.toml", claims);
    let sources = "figures/sources.toml";
    dir.write(sources, dir.read(sources) + "\nclaims = 'v'");
}

#[test]
fn a_change_costs_only_the_runs_that_depend_on_it() {
    let dir = project_with_figures();
    for (file, old, new, reason, runs) in [
        ("s.toml", "runs = 2", "runs = 2 # Why", "", 0),
        (
            "prints",
            "d --",
            "e --protocol=olsr\nd --",
            "new fingerprints",
            0,
        ),
        ("prints", "d --", "f --", "", 0),
        ("s.toml", "'mine'", "'yours'", "the study has changed", 0),
        ("s.toml", "runs = 2", "runs = 3", "the study has changed", 4),
        ("s.toml", "[1, 2]", "[3, 2]", "the study has changed", 6),
        ("prints", "b --", "g --", OLDER, 6),
        ("prints", "e --", "h --", OLDER, 12),
        ("prints", "=oracle", "=oracle --rts", OLDER, 6),
        (
            "s.toml",
            "Profile = 'Tuned'",
            "set = 'Profile=Tuned'",
            "changed",
            6,
        ),
        ("prints", "g --", "i --", OLDER, 6),
    ] {
        replace(&dir, file, old, new);
        let said = dir.lab("figures --check", (!reason.is_empty()).into());
        assert_has(&said, reason);
        assert_eq!(runs_made_elsewhere(&dir), runs, "after {new}");
    }
}

#[test]
fn a_precision_takes_its_count_from_the_committed_runs() {
    let dir = project_with_figures();
    let precise = "runs = { within.cpu_s = 1e-12, of = 'means', first = 3, most = 5 }";
    replace(&dir, "s.toml", "runs = 2", precise);
    assert_eq!(runs_made_elsewhere(&dir), 12);
    let page = dir.read("docs/page.md");
    assert_has(&page, "Means of 5 runs");
    assert_has(&page, "Stein's two stages");

    let runs = dir.read("results/s.jsonl");
    dir.write(
        "results/s.jsonl",
        runs.trim_end().rsplit_once('\n').unwrap().0,
    );
    assert_has(
        &dir.lab("figures --check", 1),
        "unfinished; runs to make: 1",
    );
    assert_eq!(runs_made_elsewhere(&dir), 1);
    assert_eq!(dir.read("docs/page.md"), page);

    replace(&dir, "s.toml", "1e-12", "1e6");
    assert_has(&page_without_runs(&dir), "Means of 3 runs");
}

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The page, rewritten with no run, after which the check passes.
fn page_without_runs(dir: &TestDir) -> String {
    let before = dir.started();
    dir.lab("figures --no-runs", 0);
    dir.lab("figures --check", 0);
    assert_eq!(dir.started(), before);
    dir.read("docs/page.md")
}

#[test]
fn a_change_of_behaviour_costs_only_captions() {
    let dir = project_with_figures();
    let (page, runs) = (dir.read("docs/page.md"), dir.read("results/s.jsonl"));
    replace(&dir, "prints", "b --", "x --");
    assert_has(&dir.lab("figures --check", 1), OLDER);
    let note = format!(" **Measured with older code, of version {VERSION}.**");
    let dated = page_without_runs(&dir);
    assert_eq!(dated.matches(&note).count(), 3, "{dated}");
    assert_eq!(dated.replace(&note, ""), page);
    assert_eq!(dir.read("results/s.jsonl"), runs);

    // Neither a new label nor a new fingerprint makes the runs any younger.
    replace(&dir, "s.toml", "'mine'", "'yours'");
    replace(&dir, "prints", "d --", "e --protocol=olsr\nd --");
    assert_has(&dir.lab("figures --check", 1), "changed; runs to make: 0");
    assert_eq!(page_without_runs(&dir), dated.replace("mine", "yours"));

    assert_eq!(runs_made_elsewhere(&dir), 4);
    assert_eq!(dir.read("docs/page.md"), page.replace("mine", "yours"));
}

#[test]
fn older_runs_are_not_shown_for_another_study_nor_topped_up() {
    let dir = project_with_figures();
    let runs = dir.read("results/s.jsonl");
    let runs = runs.replace(&format!("manet {VERSION}"), "manet 0.0.1");
    dir.write("results/s.jsonl", &runs);
    assert_has(&page_without_runs(&dir), "older code, of version 0.0.1.");
    let study = dir.read("s.toml");
    for (old, new, count) in [
        ("nodes = 4", "nodes = 5", 8),
        ("'Tuned'", "'Paper'", 8),
        ("runs = 2", "runs = 2\nphases.early = [3, 5]", 8),
        ("runs = 2", "runs = 3", 12),
    ] {
        dir.write("s.toml", study.replace(old, new));
        for command in ["figures --no-runs", "figures --check"] {
            let fault = format!("the study has changed; runs to make: {count}");
            assert_has(&dir.lab(command, 1), &fault);
        }
        assert_eq!(dir.read("results/s.jsonl"), runs);
    }
    assert_eq!(runs_made_elsewhere(&dir), 12);
    assert!(!dir.read("docs/page.md").contains("older code"));
}

#[test]
fn a_table_of_several_studies_says_which_code_made_each() {
    let dir = project_with_figures();
    for study in ["t.toml", "v/c.toml"] {
        dir.write(study, format!("runs = 2\nreduced.runs = 1\n{TINY}{ORACLE}"));
    }
    add_claims(
        &dir,
        "[[paper]]\nname = 'P'\ntally = [0, 0, 1]\nsummary = 'It sent {n}.'\n\
         values.n = { study = '../t', of = 'oracle', metric = 'control_packets' }\n\
         [[experiment]]\nstudy = 'c'\npaper = 'P'\nabout = 'About'\n\
         claim = [{ text = 'T', of = 'oracle', metric = 'delivery', above = 0 }]",
    );
    dir.write("docs/both.md", "<!-- figure: both --><!-- /figure -->");
    dir.write(
        "figures/both.toml",
        "page = 'docs/both.md'\n[figure.both]\nall = { of = 'oracle', metric = 'delivery' }\n\
         columns = [{ study = 't' }, { study = 'v/c' }]",
    );
    assert_eq!(runs_made_elsewhere(&dir), 2);
    assert!(!dir.read("docs/both.md").contains("code"));
    assert_has(
        &dir.read("docs/both.md"),
        "the reduced setting of [v/c.toml]",
    );

    let older = format!("older code, of version {VERSION}");
    replace(&dir, "prints", "a --", "x --");
    page_without_runs(&dir);
    let claims = dir.read("v/claims.md");
    let note = format!("**Measured with {older}.**\n\n");
    assert_has(&claims, &format!("{note}**P.** It sent 0.0 [all equal]."));
    assert_has(&claims, &format!("About\n\n{note}"));
    dir.lab("claims v", 0);
    assert_eq!(dir.read("v/claims.md"), claims);

    std::fs::remove_dir_all(dir.path("results/figures")).unwrap();
    let before = dir.started();
    dir.lab("figures --only t.toml", 0);
    assert_eq!(dir.started() - before, 2);
    let mixed = |code: &str| {
        format!("same code:** [t.toml](../t.toml) with {code}; the rest with {older}.")
    };
    assert_has(&dir.read("docs/both.md"), &mixed("the present code"));
    assert_has(&dir.read("v/claims.md"), "Not all measured with the same");

    replace(&dir, "prints", "x --", "y --");
    page_without_runs(&dir);
    assert_has(&dir.read("docs/both.md"), &mixed(&older));
}

#[test]
fn an_unfinished_set_goes_on_from_what_is_committed() {
    let dir = project_with_figures();
    let page = dir.read("docs/page.md");
    std::fs::remove_dir_all(dir.path("results")).unwrap();
    dir.write("fault", "case \"$*\" in *--run=2*) exit 1 ;; esac");
    assert_has(&dir.lab("figures", 1), "s.toml: some runs failed");
    assert_has(
        &dir.lab("figures --check", 1),
        "it is unfinished; runs to make: 4",
    );
    dir.write("fault", "");
    assert_eq!(runs_made_elsewhere(&dir), 4);
    assert_eq!(dir.read("docs/page.md"), page);
}

#[test]
fn code_that_has_left_its_record_makes_no_run_and_no_page() {
    let dir = project_with_figures();
    dir.write("prints.new", PRINTS.replace("b --", "x --"));
    for (command, status) in [
        ("figures --check", 1),
        ("figures", 2),
        ("figures --no-runs", 2),
    ] {
        assert_has(&dir.lab(command, status), "run `make fingerprints`");
    }
    assert_eq!(dir.started(), 8);
}

#[test]
fn a_page_shows_its_runs_and_may_show_nothing_else() {
    let dir = project_with_figures();
    let committed = dir.read("results/s.jsonl");
    let mut lines = committed.lines();
    let header = lines.next().unwrap();
    let names: serde_json::Value = serde_json::from_str(header).unwrap();
    let mut names = names["metrics"].as_array().unwrap().iter();
    let column = names.position(|name| name == "delivery").unwrap();
    let known = lines.map(|line| {
        let mut line: serde_json::Value = serde_json::from_str(line).unwrap();
        let [protocol, run] = [1, 2].map(|place| line[place].as_u64().unwrap() as usize);
        line[3][1][column] = [[80, 100], [76, 97]][protocol][run - 1].into();
        format!("{line}\n")
    });
    dir.write(
        "results/s.jsonl",
        format!("{header}\n{}", String::from_iter(known)),
    );
    assert_has(
        &dir.lab("figures --check", 1),
        "docs/page.md does not follow from its runs",
    );
    assert_eq!(runs_made_elsewhere(&dir), 0);
    let page = dir.read("docs/page.md");
    for part in [
        "| 1 | oracle | 90.0 [4.3, 99.9] |  |  |\n|  | mine | 86.5 [4.6, 99.9] | −3.5 ± 6.4 | 0.96 |\n| 2 |",
        "Means of 2 runs of [s.toml](../s.toml), with 95% confidence intervals",
        "![Delivery, %](plots/plot.svg)",
        "It has <!-- figure: words -->0.0 packets<!-- /figure -->.",
    ] {
        assert_has(&page, part);
    }
    assert_has(&dir.read("docs/plots/plot.svg"), "mine: 86.5 [4.6, 99.9]");

    for (file, old, new, fault) in [
        ("docs/page.md", "86.5", "96.5", "page.md does not follow"),
        ("docs/plots/plot.svg", "86.5", "96.5", "plot.svg does not"),
        ("docs/page.md", "Before", "9 [8, 11]", "a typed figure"),
        ("docs/page.md", "Before", "9 ± 1", "a typed figure: 9 ± 1"),
        ("docs/page.md", ": plot", ": plod", "plod is not defined"),
        ("figures/page.toml", "'delivery'", "'delivry'", "nearest is"),
        ("figures/page.toml", "at.flows = 2,", "", "a value of flows"),
        ("figures/page.toml", "flows = 2", "flows = 7", "not among"),
    ] {
        let before = dir.read(file);
        replace(&dir, file, old, new);
        assert_has(&dir.lab("figures --check", 1), fault);
        dir.write(file, before);
    }
    // A cause that no run met is 0, as the oracle's control packets are.
    replace(
        &dir,
        "figures/page.toml",
        "control_packets",
        "lost.deliberate",
    );
    dir.lab("figures --check", 0);

    dir.write("docs/other.md", &page);
    assert_has(
        &dir.lab("figures --check", 1),
        "other.md has figures, and no",
    );
    replace(&dir, "figures/page.toml", "at.flows", "ar.flows");
    assert_has(&dir.lab("figures --check", 2), "unknown field `ar`");
}

#[test]
fn a_full_setting_that_was_collected_is_not_given_up_for_the_reduced_one() {
    let dir = project_with_figures();
    dir.write(
        "v/c.toml",
        format!("runs = 3\nreduced.runs = 2\n{TINY}{ORACLE}"),
    );
    let claim = "text = 'T', of = 'oracle', metric = 'delivery', above = -1";
    add_claims(
        &dir,
        format!("[[experiment]]\nstudy = 'c'\nabout = ''\nclaim = [{{ {claim} }}]"),
    );
    assert_eq!(runs_made_elsewhere(&dir), 2);
    assert_has(&dir.read("v/claims.md"), "| reduced | 1 | 0 | 0 |");

    crate::run_study(&dir, "v/c.toml");
    assert_has(
        &dir.lab("claims v --collect results", 0),
        "not of the present build",
    );
    assert_has(&dir.lab("figures --check", 1), "no fingerprints");
    dir.write("build/bin/manet-compare", dir.read("simulator"));
    dir.lab("claims v --collect results", 0);
    replace(&dir, "v/c.toml", "runs = 3", "title = 'New'\nruns = 3");
    assert_eq!(runs_made_elsewhere(&dir), 0);
    assert_has(
        &dir.read("v/claims.md"),
        "| [New](c.toml) | full | 1 | 0 | 0 |",
    );
}
