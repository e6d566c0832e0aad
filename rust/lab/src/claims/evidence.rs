//! A study's runs, small enough to keep in a repository: a line for the study, then one for each run.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::results::{Cell, Results, Run};
use crate::store::{self, FORMAT};
use crate::study::Study;

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    study: Study,
    builds: BTreeMap<String, usize>,
}

/// The point, the protocol and the run number, with the run.
type Line = (usize, usize, u32, Run);

/// What claims are judged on.
pub struct Evidence {
    /// The setting that was really run.
    pub study: Study,
    /// Each build that contributed, with the number of its runs.
    pub builds: BTreeMap<String, usize>,
    /// As `cells[point][protocol]`.
    pub cells: Vec<Vec<Cell>>,
}

impl Evidence {
    /// Keeps the figures of whole runs and of phases, to six digits.
    pub fn save(results: &Results, path: &Path) -> Result<()> {
        ensure!(
            results.missing.is_empty(),
            "{}: {} runs are missing",
            results.study.title,
            results.missing.len()
        );
        let header = Header {
            format: FORMAT,
            study: results.study.clone(),
            builds: results.builds.clone(),
        };
        let mut text = serde_json::to_string(&header)? + "\n";
        for (point, cells) in results.cells.iter().enumerate() {
            for (protocol, cell) in cells.iter().enumerate() {
                for (number, run) in &cell.runs {
                    let rounded = run
                        .metrics
                        .iter()
                        .map(|(name, value)| Ok((name.clone(), format!("{value:.5e}").parse()?)));
                    let run = Run {
                        fingerprint: run.fingerprint.clone(),
                        metrics: rounded.collect::<Result<_>>()?,
                    };
                    text +=
                        &(serde_json::to_string::<Line>(&(point, protocol, *number, run))? + "\n");
                }
            }
        }
        store::write(path, text)
    }

    /// Reads what [`Evidence::save`] wrote.
    pub fn load(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path)
            .with_context(|| format!("cannot read {}", path.display()))?;
        Self::parse(&text).with_context(|| format!("{} is damaged", path.display()))
    }

    fn parse(text: &str) -> Result<Self> {
        let mut lines = text.lines();
        let Header {
            format,
            study,
            builds,
        } = serde_json::from_str(lines.next().unwrap_or_default())?;
        ensure!(format == FORMAT, "it has format {format}");
        let empty_point = |_| study.protocols.iter().map(|_| Cell::default()).collect();
        let mut cells: Vec<Vec<Cell>> = (0..study.point_count()).map(empty_point).collect();
        for line in lines {
            let (point, protocol, number, run): Line = serde_json::from_str(line)?;
            let cell = cells
                .get_mut(point)
                .and_then(|cells| cells.get_mut(protocol));
            cell.context("a run is not of this study")?
                .runs
                .insert(number, run);
        }
        let is_whole = |cell: &Cell| {
            study
                .runs
                .iter()
                .all(|number| cell.runs.contains_key(number))
        };
        ensure!(cells.iter().flatten().all(is_whole), "runs are missing");
        Ok(Self {
            study,
            builds,
            cells,
        })
    }
}
