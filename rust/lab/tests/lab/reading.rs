//! The report as a reader meets it: on a screen, on a telephone and on paper.

use serde_json::Value;

use crate::browser::Browser;
use crate::released::dir_with_data;
use crate::report::known_study;
use crate::support::*;

const WIDE: [u32; 2] = [1300, 900];
const TELEPHONE: [u32; 2] = [400, 700];
/// A4 within the page's margins.
const SHEET: [u32; 2] = [703, 1032];
const OPEN_ALL: &str = "all('details').forEach((each) => each.open = true)";

fn texts(value: &Value) -> Vec<&str> {
    let items = value.as_array().unwrap().iter();
    items.map(|item| item.as_str().unwrap()).collect()
}

fn assert_links_lead_to_files(browser: &Browser, dir: &TestDir, folder: &str) {
    let formats = |of: &str| {
        format!(
            "[...new Set(all('{of}').map((each) => [...each.querySelectorAll('a')].map((a) => a.href.split('.').at(-1)).join()))]"
        )
    };
    browser.expect(&formats("figure"), ["pdf,svg"]);
    browser.expect(&formats(".table"), ["tex,csv"]);
    let links = browser.value("all('a').map((each) => each.getAttribute('href'))");
    for link in texts(&links) {
        assert!(dir.path(folder).join(link).is_file(), "{link}");
    }
    for part in ["figures", "tables", "data"] {
        for file in std::fs::read_dir(dir.path(folder).join(part)).unwrap() {
            let name = format!("{part}/{}", file.unwrap().file_name().display());
            assert!(texts(&links).contains(&&*name), "nothing links to {name}");
        }
    }
}

/// What holds of any report. `said` is what the terminal showed.
fn read(dir: &TestDir, folder: &str, said: &str) -> Browser {
    let browser = Browser::open(&dir.path(folder).join("report.html"));
    let findings =
        browser.value("all('#findings li, #findings p').map((each) => each.textContent)");
    assert!(!texts(&findings).is_empty());
    texts(&findings).iter().for_each(|it| assert_has(said, it));
    let is_command = |line: &&str| line.contains("To repeat it") || line.contains(", run ");
    let mut lines = said
        .lines()
        .filter(|line| !is_command(line) && !line.starts_with("manet-lab"));
    assert!(lines.all(|line| line.chars().count() <= 100), "{said}");
    browser.expect(
        "[one('table'), one('figure')].map((each) => each.closest('section').id)",
        ["main"; 2],
    );
    browser.expect(
        "new Set(all('[id]').map((each) => each.id)).size - all('[id]').length",
        0,
    );
    assert_links_lead_to_files(&browser, dir, folder);

    // Paper has also what a click would open.
    browser.view("print", SHEET);
    let cut = "all('td, th, figure, li, p, pre').filter((each) => !each.closest('#all-data') && (!each.checkVisibility() \
               || each.getBoundingClientRect().right > document.documentElement.clientWidth + 1)).map((each) => each.textContent)";
    browser.expect(cut, [""; 0]);

    browser.view("screen", TELEPHONE);
    browser.value(OPEN_ALL);
    browser.expect(
        "document.documentElement.scrollWidth - document.documentElement.clientWidth",
        0,
    );
    let least_type = "Math.min(...all('figure svg').map((svg) => 12 * svg.clientWidth / svg.viewBox.baseVal.width))";
    assert!(browser.value(least_type).as_f64() >= Some(10.0));
    let spills = "all('figure').filter((each) => { const svg = each.firstChild, box = svg.getBBox(), view = svg.viewBox.baseVal; \
                  return box.x < 0 || box.width > view.width || box.height > view.height; }).map((each) => each.id)";
    browser.expect(spills, [""; 0]);
    browser.view("screen", WIDE);
    browser.assert_clean();
    browser
}

/// The numbers on a figure's axes.
fn ticks(browser: &Browser, figure: &str) -> Value {
    let numbers = browser.value(&format!(
        "all('#{figure} text').map((each) => each.textContent).filter((text) => /^[−0-9.]+$/.test(text))"
    ));
    assert!(texts(&numbers).len() > 2, "{figure}");
    numbers
}

#[test]
fn a_report_opens_with_its_answer() {
    let dir = known_study("");
    dir.edit_results(|_, run, result| result["drops"]["arp"] = (10 * run).into());
    let said = dir.lab("report results/s", 0);
    let browser = read(&dir, "results/s", &said);
    assert_has(&said, "These runs cannot tell aodv from olsr.");
    let below = "['#findings', '#table-main', '#delivery'].filter((each) => one(each).getBoundingClientRect().bottom > innerHeight)";
    browser.expect(below, [""; 0]);
    browser.expect("one('#table-main td').textContent", "70.0 [23.8, 94.6]");
    let names = "all('#delivery text[text-anchor=end]').map((each) => each.textContent)";
    browser.expect(names, ["oracle", "aodv", "olsr"]);
    browser.expect(
        "all('#table-losses .meaning').at(-1).textContent",
        "Lost at the hop limit, %: Its time to live ran out, as it does in a routing loop.",
    );
    assert_eq!(ticks(&browser, "lost-ttl"), ticks(&browser, "lost-arp"));

    // So low a window that the table scrolls both ways.
    browser.view("screen", [400, 90]);
    let moved = "(() => { const box = one('#table-main .scroll'); \
        const places = () => [box.querySelector('tbody th').getBoundingClientRect().left, box.querySelector('thead th + th').getBoundingClientRect().top, \
                              box.querySelector('td').getBoundingClientRect().left, box.querySelector('td').getBoundingClientRect().top]; \
        const before = places(); box.scrollTo(999, 999); return places().map((each, index) => each != before[index]); })()";
    browser.expect(moved, [false, false, true, true]);
}

#[test]
fn so_does_one_with_two_sweeps_phases_long_labels_and_missing_runs() {
    let dir = TestDir::with_faults();
    let label = "W".repeat(60) + &" <b>and</b>".repeat(6);
    let top = "runs = 2\nphases = { early = [3, 7], late = [7, 10] }\n\
               sweep = { payload = [10, 20, 30, 40, 50, 60], maxSpeed = [1.5, 20] }";
    let protocols =
        format!("[[protocol]]\nname = 'olsr'\n[[protocol]]\nname = 'aodv'\nlabel = '{label}'");
    let crashes = "*aodv*payload=20*run=2* | *aodv*payload=30*";
    dir.write(
        "fault",
        format!("case \"$*\" in {crashes}) exit 139 ;; esac"),
    );
    let said = dir.run(format!("{top}\n{TINY}{protocols}"), 1);
    let browser = read(&dir, "results/s", &said);
    browser.expect(
        "all('.table b, #findings b b').filter((each) => each.textContent == 'and').length",
        0,
    );
    for [one, other] in [
        ["delay_ms-at-maxSpeed-1_5", "delay_ms-at-maxSpeed-20"],
        [
            "control_per_s-early-at-maxSpeed-20",
            "control_per_s-late-at-maxSpeed-1_5",
        ],
    ] {
        assert_eq!(ticks(&browser, one), ticks(&browser, other));
    }
    let columns =
        "all('#table-sweep-delivery-1 th[scope=col]').map((each) => each.textContent).join()";
    browser.expect(columns, "10,20,30,40,50,60");
}

#[test]
fn so_does_one_of_a_single_run_and_it_claims_nothing() {
    let dir = TestDir::new();
    let csr = "[[protocol]]\nname = 'csr'\nDensityLow = 1\nDensityHigh = 1\nMinHeads = 1";
    let said = dir.run(format!("runs = 1\n{TINY}{ORACLE}{csr}"), 0);
    let browser = read(&dir, "results/s", &said);
    browser.expect("/better|worse/.test(one('#findings').textContent)", false);
    browser.expect(
        "one('#nodes-changed-to-state-DSR-plus-over-time title').textContent",
        "Nodes that changed to state DSR+",
    );
}

#[test]
fn so_does_one_of_a_script_with_many_figures_none_of_which_is_known_to_be_good() {
    let dir = TestDir::new();
    let lines = "for flag; do eval \"${flag#--}\"; done\n\
                 seq -s , -f a_figure_with_a_name_that_goes_on_and_on_%g 12\n\
                 seq -s , $((level * 900000)) $((level * RngRun)) $((level * 900000 + 99)) | cut -d , -f 2-13";
    dir.write_script("mine", lines);
    let protocols = "[[protocol]]\nlevel = 1\n[[protocol]]\nlevel = 2";
    dir.write(
        "s.toml",
        format!("runs = 3\n[script]\nprogram = 'mine'\ncheckFlags = false\nresults = ['stdout']\n{protocols}"),
    );
    let mut command = dir.command("run s.toml");
    let said = output_of(command.env_remove("MANET_COMPARE"), 0);
    read(&dir, "results/s", &said);
    assert_has(&said, "level=2 is higher than level=1.");
    assert!(!said.contains("better"));
}

#[test]
fn so_do_those_of_earlier_releases() {
    for (data, folder) in [("format-1", "results/released"), ("run-formats", "1")] {
        let dir = dir_with_data(data);
        read(&dir, folder, &dir.lab(&format!("report {folder}"), 0));
    }
}

#[test]
fn links_follow_the_names_that_files_got() {
    let dir = known_study("");
    for name in ["figures/delivery.pdf", "tables/main.csv", "methods.tex"] {
        dir.write(&format!("results/s/{name}"), "mine");
    }
    dir.lab("report results/s", 0);
    let browser = Browser::open(&dir.path("results/s/report.html"));
    browser.expect(
        "all('#main a, #methods ~ p a').map((each) => each.getAttribute('href')).join(' ')",
        "tables/main.tex tables/main.new.csv figures/delivery.new.pdf figures/delivery.svg methods.new.tex methods.txt",
    );
    browser.click("#delivery a:last-child");
    browser.expect("document.documentElement.tagName", "svg");
}
