//! `report.html`: one file with no script, which loads nothing.

use std::collections::BTreeMap;
use std::ops::Range;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::figures::Figure;
use super::findings::findings;
use super::names::file_name;
use super::sections::{Section, Sections};
use super::tables::{Kind, Table, noise_rule};
use super::{counts, methods};
use crate::statistics::Results;
use crate::study::{Entry, Study};

pub const REPLAY: &str = "replay.html";
/// So many fit across a sheet of A4.
const COLUMNS_IN_A_BLOCK: usize = 5;
/// More tables than these are behind a click.
const MOST_OPEN_TABLES: usize = 2;

/// For each file of the report, by its own name, the name that it got.
pub type Links = BTreeMap<String, String>;

/// What both of our pages begin with.
pub fn frame(title: &str, style: &str, body: &Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                link rel="icon" href="data:,";
                style { (PreEscaped(style)) }
            }
            body { h1 { (title) } (body) }
        }
    }
}

/// `warnings` are about the report's own files.
pub fn page(results: &Results, sections: &Sections, links: &Links, warnings: &[String]) -> Markup {
    let (study, findings) = (results.study, findings(results));
    let parts = Parts { study, links };
    let body = html! { main.report {
        p {
            @match study.runs.len() {
                1 => "There is one run, so there are no intervals, and no difference can be told from noise. ",
                _ => { (counts::caption(results)) ", with 95% confidence intervals. " },
            }
            @if let Some(replay) = links.get(REPLAY) { span.links { a href=(replay) { "Watch a run" } "." } }
        }
        @if !findings.items.is_empty() {
            section #findings {
                h2 { "Findings" }
                ul { @for finding in &findings.items { li { b { (finding.subject) ":" } " " (finding.text) } } }
                @if let Some(basis) = &findings.basis { p.note { (basis) } }
            }
        }
        @for warning in results.warnings().iter().chain(warnings) { p.warning { (warning) } }
        section #main {
            div { @for table in &sections.main.tables { (parts.table(table)) } }
            div { @for figure in &sections.main.figures { (parts.figure(figure)) } }
        }
        @if let Some(precision) = methods::precision(results) { p #precision { (precision) } }
        @for section in &sections.rest { (parts.section(section)) }
        @if !results.missing.is_empty() {
            details #missing open {
                summary { "Missing runs" }
                @for missing in &results.missing {
                    p { b { (missing.what) } }
                    pre { (missing.error.as_deref().unwrap_or("Not run yet.")) "\n" (missing.command) }
                }
            }
        }
        @if let Some(methods) = methods::paragraph(results) {
            details open {
                summary { "Methods" }
                p #methods { (methods) }
                @if study.script.is_some() { p.note { "Add the radio, the movement and the traffic, which only the script knows." } }
                p { (parts.links("methods", &[("tex", "LaTeX"), ("txt", "Text")])) }
            }
        }
        details open { summary { "Setting" } (setting(results)) }
        details #all-data open {
            summary { "All numbers" }
            p { @for (own, name) in links.iter().filter(|(own, _)| own.starts_with("data/")) {
                a href=(name) { (own) } " "
            } }
        }
    } };
    frame(&study.title, include_str!("style.css"), &body)
}

/// Those of the figures in a page of ours.
pub fn figure_names(page: &str) -> impl Iterator<Item = &str> {
    let starts = page.split("<figure id=\"").skip(1);
    let names = starts.filter_map(|rest| rest.split('"').next());
    names.filter(|name| file_name(name) == *name)
}

struct Parts<'a> {
    study: &'a Study,
    links: &'a Links,
}

impl Parts<'_> {
    /// To a file in several formats, each with its extension and its name.
    fn links(&self, stem: &str, formats: &[(&str, &str)]) -> Markup {
        html! { span.links {
            code { (stem) }
            @for (extension, format) in formats {
                @if let Some(name) = self.links.get(&format!("{stem}.{extension}")) {
                    " " a href=(name) { (format) }
                }
            }
        } }
    }

    fn figure(&self, figure: &Figure) -> Markup {
        let stem = format!("figures/{}", figure.name);
        html! { figure id=(figure.name) {
            (PreEscaped(&figure.svg))
            figcaption { (self.links(&stem, &[("pdf", "PDF"), ("svg", "SVG")])) }
        } }
    }

    fn section(&self, section: &Section) -> Markup {
        let tables = html! { @for table in &section.tables { (self.table(table)) } };
        let figures = html! {
            div.figures { @for figure in &section.figures { (self.figure(figure)) } }
        };
        let count = section.tables.len();
        html! { details id={ "about-" (section.id) } open[section.open] {
            summary { (section.title) }
            (figures)
            @if count > MOST_OPEN_TABLES && section.open {
                details { summary { (count) " tables" } (tables) }
            } @else { (tables) }
        } }
    }

    fn table(&self, table: &Table) -> Markup {
        let stem = format!("tables/{}", table.name);
        let has_noise =
            table.is_of_differences() && table.figures().any(|it| it.margin().is_some());
        let meanings = (table.columns.iter()).filter_map(|it| Some((&it.heading, it.meaning?)));
        html! { div.table id={ "table-" (table.name) } {
            h3 { (table.title) " " (self.links(&stem, &[("tex", "LaTeX"), ("csv", "CSV")])) }
            @for columns in table.blocks(COLUMNS_IN_A_BLOCK) { (block(table, columns)) }
            @if has_noise {
                p.note { "Grey with ~ is within the noise: a difference " (noise_rule(self.study)) ". Intervals are not corrected for the number of comparisons." }
            }
            @if table.figures().any(|it| it.runs < it.planned) { p.note { (counts::note(self.study)) "." } }
            @for (heading, meaning) in meanings { p.note.meaning { b { (heading) ":" } " " (meaning) } }
        } }
    }
}

fn block(table: &Table, columns: Range<usize>) -> Markup {
    let corner = match table.kind {
        Kind::Sweep => format!("{} →", table.corner),
        _ => table.corner.clone(),
    };
    html! { div.scroll tabindex="0" { table {
        thead { tr {
            th { span { (corner) } }
            @for column in &table.columns[columns.clone()] { th scope="col" { (column.heading) } }
        } }
        tbody { @for row in &table.rows { tr {
            th scope="row" { span { (table.label(row)) } }
            @for figure in &row.figures[columns.clone()] { @match figure {
                Some(each) => td.noise[row.is_noise(each)] { (row.text(each)) },
                None => td { "–" },
            } }
        } } }
    } } }
}

fn setting(results: &Results) -> Markup {
    let study = results.study;
    let list = |entries: &[Entry<String>]| html! { @for entry in entries { code { (entry.key) " = " (entry.value) } " " } };
    html! {
        dl {
            dt { "All protocols" } dd { (list(&study.settings)) }
            @for axis in &study.sweep { dt { (axis.key) } dd { (axis.value.join(", ")) } }
            @for (name, [from, to]) in &study.phases { dt { "Phase " (name) } dd { (from) " to " (to) " s" } }
            @for protocol in &study.protocols {
                dt { (protocol.label) } dd { code { (protocol.name.value) } " " (list(&protocol.settings)) }
            }
            dt { "Run numbers" } dd { (methods::run_numbers(results)) }
            @for (build, count) in &results.builds { dt { (count) " runs by" } dd { (build) } }
        }
    }
}
