//! The tables and the findings in the terminal.

mod layout;

use self::layout::{aligned, paragraph};
use super::findings::findings;
use super::tables::{Kind, Row, noise_rule};
use super::{counts, methods};
use crate::statistics::Results;

/// In columns. A narrower terminal gets less.
const WIDEST: usize = 100;
const NARROWEST: usize = 20;
/// Beyond this, the report has them.
const MOST_POINTS: usize = 40;
/// Of a script, whose important figures only its author knows.
const MOST_COLUMNS: usize = 9;
const MOST_MISSING: usize = 10;

/// The means at each point, the differences from the baseline, the findings, and what is missing.
pub fn table(results: &Results) -> String {
    let size = console::Term::stdout().size_checked();
    let room = size.map_or(WIDEST, |(_, it)| usize::from(it).clamp(NARROWEST, WIDEST));
    let prose = |texts: &[String]| String::from_iter(texts.iter().map(|it| paragraph(it, room)));
    let findings = findings(results);
    let items = (findings.items.iter()).map(|it| format!("{}: {}", it.subject, it.text));
    let parts = [
        paragraph(&results.study.title, room) + &aligned(&rows(results), room),
        prose(&notes(results)),
        prose(&Vec::from_iter(items.chain(findings.basis.clone()))),
        prose(&results.warnings()) + &missing(results),
    ];
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("\n")
}

fn columns<'a>(results: &'a Results) -> Vec<&'a str> {
    let key = results.key_figures();
    let most = results.study.script.as_ref().map_or(0, |_| MOST_COLUMNS);
    let all = results.main_figures().into_iter().enumerate();
    let shown = all.filter(|(index, name)| *index < most || key.contains(name));
    shown.map(|(_, name)| name).collect()
}

fn rows(results: &Results) -> Vec<Vec<String>> {
    let (study, metrics) = (results.study, &columns(results));
    let titles = Vec::from_iter(metrics.iter().map(|name| results.title(name)));
    let line = |label: String, row: &Row| -> Vec<String> {
        let figures = row.figures.iter();
        let texts = figures.map(|figure| figure.map_or("-".into(), |it| row.text(&it)));
        std::iter::once(label).chain(texts).collect()
    };
    let mut rows = Vec::new();
    for (point, cells) in results.cells.iter().enumerate().take(MOST_POINTS) {
        let heading = [vec![counts::heading(results, point)], titles.clone()].concat();
        rows.extend([Vec::new(), heading]);
        for (row, cell) in Kind::Means.rows(results, point, metrics).iter().zip(cells) {
            let note = counts::range_mark([(cell.runs.len(), results.planned(point))]);
            rows.push(line(format!("{}{note}", row.label), row));
        }
        if cells.len() > 1 {
            let baseline = &study.protocols[study.baseline].label;
            rows.push(vec![format!("Minus {baseline}, paired by run:")]);
        }
        for row in Kind::Differences.rows(results, point, metrics) {
            rows.push(line(format!("  {}", row.label), &row));
        }
    }
    rows
}

fn notes(results: &Results) -> Vec<String> {
    let mut lines = vec![match results.study.runs.len() {
        1 => "One run, so there are no intervals.".to_owned(),
        _ => {
            let caption = counts::caption(results);
            let noise = noise_rule(results.study);
            format!(
                "{caption}, with 95% confidence intervals. ~ marks noise: a difference {noise}."
            )
        }
    }];
    lines.extend(methods::precision(results));
    if results.cells.len() > MOST_POINTS {
        lines.push(format!(
            "The report has all {} points.",
            results.cells.len()
        ));
    }
    lines
}

/// It is never wrapped, so that a command can be copied.
fn missing(results: &Results) -> String {
    let mut text = String::new();
    for missing in results.missing.iter().take(MOST_MISSING) {
        let error = missing.error.as_deref().unwrap_or("not run yet");
        let (what, error) = (&missing.what, error.replace('\n', "\n    "));
        text += &format!("  {what}: {error}\n    To repeat it: {}\n", missing.command);
    }
    if results.missing.len() > MOST_MISSING {
        text += "  The report lists the rest.\n";
    }
    text
}
