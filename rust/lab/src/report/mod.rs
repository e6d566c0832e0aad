//! What a study leaves for people: a page, its figures, the data, a replay and a table.

pub mod chart;
mod counts;
mod data;
mod drawing;
mod figures;
mod findings;
mod font;
mod latex;
mod methods;
mod names;
mod page;
mod pdf;
pub mod replay;
mod scale;
mod sections;
mod sheet;
mod style;
mod tables;
pub mod terminal;
mod tracked;
mod words;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};
use manet_traces::text::first_few;

use self::page::Links;
use self::sections::Sections;
use self::tracked::{Files, TrackedFiles};
use crate::plan::Plan;
use crate::statistics::Results;
use crate::store::Store;
use crate::warnings::warn;

pub use data::{files as data_files, text_cell};

/// The name of the record of a report's files.
const SET: &str = "report";
const PAGE: &str = "report.html";

/// All files but the page, which tells what became of them.
fn contents(plan: &Plan, store: &Store, results: &Results, sections: &Sections) -> Result<Files> {
    let mut files = data::files(results)?;
    for figure in sections.figures() {
        let (name, pdf) = (&figure.name, pdf::pdf(&figure.printed_svg, &figure.title)?);
        files.insert(format!("figures/{name}.svg"), figure.svg.clone().into());
        files.insert(format!("figures/{name}.pdf"), pdf);
    }
    for table in sections.tables() {
        let (name, text) = (&table.name, latex::table(table, results.study));
        files.insert(format!("tables/{name}.csv"), sheet::csv(table)?);
        files.insert(format!("tables/{name}.tex"), text.into());
    }
    if let Some(text) = methods::paragraph(results) {
        files.insert("methods.tex".into(), (latex::escape(&text) + "\n").into());
        files.insert("methods.txt".into(), (text + "\n").into());
    }
    let protocols: Vec<usize> = (0..plan.study.protocols.len()).collect();
    let replay = replay::page(plan, store, &protocols, 0, plan.study.runs[0])?;
    files.extend(replay.map(|page| (page::REPLAY.to_owned(), page.into())));
    Ok(files)
}

fn font_warning(sections: &Sections) -> Option<String> {
    let missing: BTreeSet<char> = sections
        .figures()
        .flat_map(|each| font::missing_letters(&each.printed_svg))
        .collect();
    (!missing.is_empty()).then(|| {
        format!(
            "the font of the PDFs lacks {}, so they show empty boxes; use other labels or [titles]",
            String::from_iter(missing)
        )
    })
}

/// For files that could not have their own names, as those names and the ones that they got.
fn kept_warning(moved: &[(String, String)]) -> Option<String> {
    let pairs = (moved.iter()).map(|(own, given)| format!("{own} (see {given})"));
    let pairs = first_few(pairs, ", ")?;
    Some(format!(
        "These files are yours or were edited, so they are kept, and may not show these results: {pairs}. Rename or delete one to get ours under its name."
    ))
}

/// Writes `report.html`, `replay.html`, `methods.*`, `figures/`, `tables/` and `data/` into the
/// results folder, all or none. Returns the name that the page got.
pub fn write(plan: &Plan, store: &Store, results: &Results) -> Result<String> {
    let tracked = TrackedFiles::open(&store.folder, SET)?;
    let sections = Sections::new(results);
    let (mut files, mut moved, mut links) = (Files::new(), Vec::new(), Links::new());
    for (own, bytes) in contents(plan, store, results, &sections)? {
        let name = tracked.place(&own, &bytes);
        links.insert(own.clone(), name.clone());
        moved.extend((name != own).then(|| (own, name.clone())));
        files.insert(name, bytes);
    }
    let warnings = |moved: &[_]| -> Vec<String> {
        let both = [font_warning(&sections), kept_warning(moved)];
        both.into_iter().flatten().collect()
    };
    let page_with = |moved: &[_]| page::page(results, &sections, &links, &warnings(moved));
    let mut page = page_with(&moved);
    let name = tracked.place(PAGE, page.0.as_bytes());
    if name != PAGE {
        moved.insert(0, (PAGE.to_owned(), name.clone()));
        page = page_with(&moved);
    }
    files.insert(name.clone(), page.0.into());
    let done = tracked.replace(&files);
    done.context("the report was not renewed; `manet-lab report` tries again")?;
    warn(&warnings(&moved));
    Ok(name)
}

/// Writes a page that is no part of the report, and returns the name that it got.
pub fn write_page(folder: &Path, own: &str, page: String) -> Result<String> {
    let tracked = TrackedFiles::open(folder, own)?;
    let name = tracked.place(own, page.as_bytes());
    tracked.replace(&[(name.clone(), page.into())].into())?;
    if name != own {
        warn(&kept_warning(&[(own.to_owned(), name.clone())]));
    }
    Ok(name)
}

/// Finds out which files are ours, in a folder that has no record of it. It goes by the folder's
/// plan, so it comes before another is saved.
pub fn adopt(folder: &Path) -> Result<()> {
    let tracked = TrackedFiles::open(folder, SET)?;
    if tracked.has_record() {
        return Ok(());
    }
    let mut files = Files::new();
    if let Ok((store, plan)) = Store::with_plan(folder) {
        let results = Results::load(&plan, &store);
        let sections = Sections::new(&results);
        files = contents(&plan, &store, &results, &sections)?;
        let links = files.keys().map(|name| (name.clone(), name.clone()));
        let page = page::page(&results, &sections, &links.collect(), &[]);
        files.insert(PAGE.to_owned(), page.0.into());
        // The earlier page's figures must not stay beside ours, even if we have none of their name.
        let earlier = std::fs::read_to_string(folder.join(PAGE)).unwrap_or_default();
        for name in page::figure_names(&earlier) {
            for kind in ["svg", "pdf"] {
                files.entry(format!("figures/{name}.{kind}")).or_default();
            }
        }
    }
    if let Some(aside) = tracked.adopt(files, PAGE)? {
        eprintln!(
            "manet-lab: nothing tells whether some files of the earlier report were edited, so they are kept in {}",
            folder.join(aside).display()
        );
    }
    Ok(())
}
