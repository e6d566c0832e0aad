//! A mean that lacks runs says so, wherever it is shown.

use crate::report::known_study;
use crate::support::*;

/// Whether a PDF has text in a colour, as only a count is.
fn has_coloured_text(dir: &TestDir, figure: &str) -> bool {
    let pdf = std::fs::read(dir.path(&format!("results/s/figures/{figure}.pdf"))).unwrap();
    let starts = (0..pdf.len()).filter(|at| pdf[*at..].starts_with(b"stream\n"));
    let mut streams =
        starts.filter_map(|at| miniz_oxide::inflate::decompress_to_vec_zlib(&pdf[at + 7..]).ok());
    let text = "scn\n0 Tr\nq\nBT";
    streams.any(|stream| {
        let stream = String::from_utf8_lossy(&stream);
        stream.matches(text).count() > stream.matches(&format!("\n0 0 0 {text}")).count()
    })
}

#[test]
fn runs_that_crash_are_marked_in_every_output() {
    let dir = TestDir::with_faults();
    let protocols = format!("{ORACLE}[[protocol]]\nname = 'aodv'\n");
    let study = format!("runs = 3\nsweep.payload = [10, 20, 30]\n{TINY}{protocols}");
    dir.write("s.toml", study);
    let crashes = "*aodv*payload=20*run=3* | *aodv*payload=30*";
    dir.write(
        "fault",
        format!("case \"$*\" in {crashes}) exit 139 ;; esac"),
    );
    let said = dir.lab("run s.toml", 1);
    let page = dir.result("report.html");
    for text in [&said, &page] {
        assert_has(text, "Means of up to 3 runs (n marks fewer)");
    }
    let of_aodv = said
        .lines()
        .filter(|it| it.trim_start().starts_with("aodv "));
    let marks: usize = of_aodv.map(|line| line.matches("(n=2)").count()).sum();
    assert!(marks >= 8, "four means and four differences:\n{said}");
    assert!(page.matches("(n=2)</td>").count() > 10);
    for table in ["means-2", "differences-2", "pairs-2", "sweep-delivery"] {
        let table = dir.result(&format!("tables/{table}.tex"));
        assert_has(&table, "$ (n=2)");
        assert_has(&table, "where fewer than all 3");
    }
    assert!(!dir.result("tables/means-1.tex").contains("n="));
    for figure in ["delivery", "difference-delivery", "routing_loss"] {
        let svg = dir.result(&format!("figures/{figure}.svg"));
        for part in [">n=2<", ">n=0<", ">aodv (n=0–3)<", "fewer than all 3"] {
            assert_has(&svg, part);
        }
        assert!(!svg.contains("oracle (n"));
        assert!(has_coloured_text(&dir, figure));
    }
    assert_has(
        &dir.result("figures/delivery-over-time-at-payload-20.svg"),
        ">n=2<",
    );
    assert_has(
        &dir.result("methods.txt"),
        "aodv at payload = 20 (n=2); aodv at payload = 30 (n=0)",
    );
    assert_eq!(dir.rows("summary", "delivery")[3]["runs"], "2");
    assert_eq!(dir.rows("differences", "delivery")[3]["runs"], "2");
}

#[test]
fn a_run_that_delivers_nothing_marks_only_the_figures_that_it_lacks() {
    let dir = known_study("");
    assert!(!dir.lab("report results/s", 0).contains("(n"));
    assert!(!has_coloured_text(&dir, "delay_ms"));
    dir.edit_results(|protocol, run, result| {
        if (protocol, run) == ("olsr", 2) {
            result["delivered"] = 0.into();
            result["delay_mean_ms"] = serde_json::Value::Null;
        }
    });
    assert_has(&dir.lab("report results/s", 0), "Means of up to 3 runs");
    let figure = |name: &str| dir.result(&format!("figures/{name}.svg"));
    assert_has(&figure("delay_ms"), ">olsr (n=2)<");
    assert!(!figure("delivery").contains("n=2"));
    assert_has(
        &dir.result("methods.txt"),
        "n: Delay, Normalised routing load, Data tx/delivered of olsr (n=2)",
    );
}
