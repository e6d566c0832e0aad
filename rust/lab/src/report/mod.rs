//! What a study leaves for people: a page, its figures, the data, a replay and a table.

mod chart;
mod data;
mod figures;
mod page;
pub mod replay;
pub mod terminal;

use std::collections::BTreeSet;
use std::fs;

use anyhow::Result;

use crate::plan::Plan;
use crate::results::Results;
use crate::stats::Estimate;
use crate::store::{self, Lock, Store};

pub use data::text_cell;

/// Writes `report.html`, `replay.html`, `figures/` and `data/` into the results folder.
pub fn write(plan: &Plan, store: &Store, results: &Results) -> Result<()> {
    let folder = &store.folder;
    let _lock = Lock::take(&folder.join(".report.lock"), true)?;
    let sections = figures::sections(results);
    let figures = folder.join("figures");
    let mut current = BTreeSet::new();
    for figure in sections.iter().flat_map(|section| &section.figures) {
        let path = figures.join(format!("{}.svg", figure.name));
        store::write(&path, &figure.svg.0)?;
        current.insert(path);
    }
    // A figure of an earlier plan must not pass for one of this.
    for path in fs::read_dir(&figures)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
    {
        if !current.contains(&path)
            && fs::read_to_string(&path).is_ok_and(|text| text.contains(chart::MARK))
        {
            fs::remove_file(path)?;
        }
    }
    data::write(&folder.join("data"), results)?;
    let protocols: Vec<usize> = (0..plan.study.protocols.len()).collect();
    let replay = replay::page(plan, store, &protocols, 0, plan.study.runs[0])?;
    match &replay {
        Some(page) => store::write(&folder.join("replay.html"), page)?,
        None => drop(fs::remove_file(folder.join("replay.html"))),
    }
    store::write(
        &folder.join("report.html"),
        page::page(results, &sections, replay.is_some()).0,
    )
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
