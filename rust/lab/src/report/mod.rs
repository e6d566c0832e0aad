//! What a study leaves for people: a page, its figures, the data, a replay and a table.

mod chart;
mod data;
mod drawing;
mod figures;
mod flag_titles;
mod font;
mod latex;
mod methods;
mod page;
mod pdf;
mod pen;
mod plot;
pub mod replay;
mod scale;
mod svg;
pub mod terminal;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::inputs::warn;
use crate::plan::Plan;
use crate::results::Results;
use crate::stats::Estimate;
use crate::store::{self, Lock, Store};

pub use data::text_cell;
pub(crate) use plot::Plot;

/// Writes `report.html`, `replay.html`, `methods.*`, `figures/`, `tables/` and `data/` into the results folder.
pub fn write(plan: &Plan, store: &Store, results: &Results) -> Result<()> {
    let folder = &store.folder;
    let _lock = Lock::take(&folder.join(".report.lock"), true)?;
    let sections = figures::sections(results);
    let figures = || sections.iter().flat_map(|section| &section.figures);
    let files = figures().flat_map(|figure| {
        [("svg", figure.svg.0.as_bytes()), ("pdf", &figure.pdf)]
            .map(|(kind, bytes)| (format!("{}.{kind}", figure.name), bytes))
    });
    replace_files(&folder.join("figures"), files)?;
    let missing: BTreeSet<char> = figures()
        .flat_map(|figure| figure.missing_letters.iter().copied())
        .collect();
    if !missing.is_empty() {
        warn([&format!(
            "the font of the PDFs lacks {}, so they show empty boxes; use other labels or [titles]",
            String::from_iter(missing)
        )]);
    }
    let tables = latex::tables(results);
    let files = tables
        .iter()
        .map(|(name, text)| (format!("{name}.tex"), text.as_bytes()));
    replace_files(&folder.join("tables"), files)?;
    let methods = methods::paragraph(results);
    write_or_remove(
        &folder.join("methods.txt"),
        methods.as_ref().map(|text| format!("{text}\n")),
    )?;
    write_or_remove(
        &folder.join("methods.tex"),
        methods.as_ref().map(|text| latex::escape(text) + "\n"),
    )?;
    data::write(&folder.join("data"), results)?;
    let protocols: Vec<usize> = (0..plan.study.protocols.len()).collect();
    let replay = replay::page(plan, store, &protocols, 0, plan.study.runs[0])?;
    let page = page::page(results, &sections, methods.as_deref(), replay.is_some());
    write_or_remove(&folder.join("replay.html"), replay)?;
    store::write(&folder.join("report.html"), page.0)
}

fn write_or_remove(path: &Path, text: Option<String>) -> Result<()> {
    match text {
        Some(text) => store::write(path, text)?,
        None => drop(fs::remove_file(path)),
    }
    Ok(())
}

/// Writes files, and removes our others: one of an earlier plan must not pass for one of this.
fn replace_files<'a>(folder: &Path, files: impl Iterator<Item = (String, &'a [u8])>) -> Result<()> {
    let mut current = BTreeSet::new();
    for (name, bytes) in files {
        store::write(&folder.join(&name), bytes)?;
        current.insert(folder.join(name));
    }
    let is_ours = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).contains(drawing::MARK);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if !current.contains(&entry.path()) && fs::read(entry.path()).is_ok_and(is_ours) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// A paired difference, with `~` before one that is within the noise.
fn difference_text(difference: &Estimate) -> String {
    let mark = if difference.within_noise() == Some(true) {
        "~ "
    } else {
        ""
    };
    format!("{mark}{}", difference.signed_text())
}
