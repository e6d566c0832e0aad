//! One of the report's tables as CSV, in the same rows and with all digits.

use anyhow::Result;

use super::data::text_cell;
use super::tables::{Kind, Table};
use crate::statistics::Estimate;

/// What each of the table's columns becomes. Only differences have the last.
const PARTS: [&str; 5] = ["mean", "ci95_low", "ci95_high", "runs", "within_noise"];

fn cells(figure: Option<&Estimate>) -> [Option<String>; PARTS.len()] {
    let end = |end: usize| Some(figure?.interval()?[end].to_string());
    [
        figure.map(|it| it.mean.to_string()),
        end(0),
        end(1),
        Some(figure.map_or(0, |it| it.runs).to_string()),
        figure
            .and_then(Estimate::within_noise)
            .map(|it| it.to_string()),
    ]
}

pub fn csv(table: &Table) -> Result<Vec<u8>> {
    let count = PARTS.len() - usize::from(!table.is_of_differences());
    let mut headings = vec!["protocol".to_owned()];
    headings.extend(table.is_of_differences().then(|| "minus".to_owned()));
    for column in &table.columns {
        let heading = match table.kind {
            Kind::Sweep => format!("{}; {} = {}", table.title, table.corner, column.heading),
            _ => column.heading.clone(),
        };
        let parts = PARTS[..count].iter();
        headings.extend(parts.map(|part| text_cell(&format!("{heading}: {part}"))));
    }
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record(headings)?;
    for row in &table.rows {
        let labels = [row.label].into_iter().chain(row.minus).map(text_cell);
        let figures =
            (row.figures.iter()).flat_map(|it| cells(it.as_ref()).into_iter().take(count));
        csv.write_record(labels.chain(figures.map(Option::unwrap_or_default)))?;
    }
    Ok(csv.into_inner()?)
}
