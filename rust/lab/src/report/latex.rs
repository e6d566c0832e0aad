//! The report's tables as LaTeX, in blocks that fit one column.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::counts;
use super::drawing::MARK;
use super::font::wrap;
use super::tables::{Kind, Row, Table, noise_rule};
use crate::statistics::Estimate;
use crate::study::Study;

const COLUMNS_IN_A_BLOCK: usize = 3;
/// In the units of [`wrap`]: about 13 letters.
const HEADING_ROOM: f64 = 82.0;
const LABEL_ROOM: f64 = 140.0;
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho varsigma sigma tau upsilon phi chi psi omega";

/// Text as pdfLaTeX must be given it, in any font encoding.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.nfc() {
        let maths = |name: &str| format!("\\ensuremath{{{name}}}");
        escaped += &match letter {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
            '\\' => "\\textbackslash{}".to_owned(),
            '~' => "\\textasciitilde{}".to_owned(),
            '^' => "\\textasciicircum{}".to_owned(),
            '"' => "\\texttt{\\char34}".to_owned(),
            // After \\ these would begin its arguments, and two hyphens would make a dash.
            '[' | '*' | '`' => format!("{{{letter}}}"),
            '-' if escaped.ends_with('-') => "{}-".to_owned(),
            '<' | '>' | '|' => maths(&letter.to_string()),
            '−' => maths("-"),
            '±' => maths("\\pm"),
            '×' => maths("\\times"),
            '≤' => maths("\\leq"),
            '≥' => maths("\\geq"),
            '≈' => maths("\\approx"),
            '∞' => maths("\\infty"),
            'Δ' => maths("\\Delta"),
            'α'..='ω' => {
                let name = GREEK.split(' ').nth(letter as usize - 'α' as usize);
                maths(&format!("\\{}", name.expect("each letter has a name")))
            }
            _ => letter.to_string(),
        };
    }
    escaped
}

fn number(row: &Row, figure: &Estimate) -> String {
    let text = match row.minus {
        None => figure.text(),
        Some(_) if row.is_noise(figure) => format!("{{\\sim}}\\,{{{}}}", figure.signed_text()),
        Some(_) => format!("{{{}}}", figure.signed_text()),
    };
    let maths = text.replace('±', "\\pm").replace(" [", "\\ [");
    format!("${}$", maths.replace("all equal", "\\mbox{all equal}"))
}

fn wrapped(text: &str, room: f64, side: char) -> String {
    let lines: Vec<_> = wrap(text, room).iter().map(|line| escape(line)).collect();
    match &lines[..] {
        [] | [_] => lines.concat(),
        _ => format!(
            "\\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{}\\end{{tabular}}",
            lines.join("\\\\")
        ),
    }
}

fn block(table: &Table, columns: Range<usize>) -> String {
    let line = |first: &str, cells: Vec<String>| {
        let first = wrapped(first, LABEL_ROOM, 'l');
        format!("{first} & {} \\\\\n", cells.join(" & "))
    };
    let headings = table.columns[columns.clone()].iter();
    let headings = headings.map(|it| wrapped(&it.heading, HEADING_ROOM, 'r'));
    let body = String::from_iter(table.rows.iter().map(|row| {
        let text = |each| number(row, &each) + &counts::mark(&each);
        let figures = row.figures[columns.clone()].iter();
        let cells = figures.map(|it| it.map_or("--".into(), text));
        line(&table.label(row), cells.collect())
    }));
    // Only a block that is too wide is scaled.
    format!(
        "\\noindent\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{\\footnotesize\n\
         \\begin{{tabular}}{{@{{}}l{}@{{}}}}\n\\toprule\n{}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}}}\\par\n",
        "r".repeat(columns.len()),
        line(&table.corner, headings.collect()),
    )
}

/// What a reader of the paper needs beneath it.
fn notes(table: &Table, study: &Study) -> String {
    let is_short = table.figures().any(|each| each.runs < each.planned);
    let has_noise = table.is_of_differences() && table.figures().any(|it| it.margin().is_some());
    let notes = [
        is_short.then(|| counts::note(study)),
        has_noise.then(|| format!("$\\sim$: a difference {}", escape(noise_rule(study)))),
    ];
    let line = |note| format!("\\smallskip\\noindent{{\\footnotesize {note}.}}\\par\n");
    notes.into_iter().flatten().map(line).collect()
}

/// A file for `\input`.
pub fn table(table: &Table, study: &Study) -> String {
    let about = match table.is_of_differences() {
        true => "Paired by run, with",
        false => "With",
    };
    let heading = match table.kind {
        // In type, since the title may say what the figure leaves out.
        Kind::Sweep => format!(
            "\\noindent{{\\footnotesize {}}}\\par\\nobreak\\smallskip\n",
            escape(&table.title)
        ),
        _ => String::new(),
    };
    let blocks = table.blocks(COLUMNS_IN_A_BLOCK).map(|it| block(table, it));
    format!(
        "% {}. {about} 95% intervals.\n% It needs the packages booktabs and graphicx. {MARK}\n{heading}{}{}",
        table.title,
        Vec::from_iter(blocks).join("\\medskip\n"),
        notes(table, study)
    )
}
