//! The report's tables, which the terminal, the page, LaTeX and CSV each set in their way.

use std::ops::Range;

use super::chart::at;
use super::counts;
use super::names::file_name;
use crate::runs::metrics::ROUTING_LOSS;
use crate::statistics::{Cause, Estimate, Results};
use crate::study::Study;

pub struct Row<'a> {
    pub label: &'a str,
    /// The protocol that is subtracted, run by run.
    pub minus: Option<&'a str>,
    /// One for each column.
    pub figures: Vec<Option<Estimate>>,
}

impl Row<'_> {
    /// One of its figures, with `~` before a difference that is within the noise.
    pub fn text(&self, figure: &Estimate) -> String {
        let number = match self.minus {
            None => figure.text(),
            Some(_) if self.is_noise(figure) => format!("~ {}", figure.signed_text()),
            Some(_) => figure.signed_text(),
        };
        number + &counts::mark(figure)
    }

    pub fn is_noise(&self, figure: &Estimate) -> bool {
        self.minus.is_some() && figure.within_noise() == Some(true)
    }
}

/// What makes a difference count as noise, to follow "a difference".
pub fn noise_rule(study: &Study) -> &'static str {
    match study.holm {
        true => "that is not significant at 5% after Holm's correction over all pairs",
        false => "whose interval holds 0",
    }
}

/// What a table shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Means,
    /// From the baseline.
    Differences,
    Pairs,
    /// One figure's means against the first swept key.
    Sweep,
}

#[derive(Clone)]
pub struct Column {
    pub heading: String,
    /// Where the heading alone does not say it.
    pub meaning: Option<&'static str>,
}

impl Column {
    fn of(results: &Results, metric: &str) -> Self {
        let meaning = match metric {
            _ if results.is_own(metric) => None,
            ROUTING_LOSS => Some(
                "The oracle's delivery less this protocol's, run by run. It is no cause: it shows how much of the loss better routes might have saved.",
            ),
            _ => Cause::of(metric).map(|cause| cause.meaning),
        };
        Self {
            heading: results.title(metric),
            meaning,
        }
    }
}

pub struct Table<'a> {
    /// Of its files.
    pub name: String,
    pub kind: Kind,
    /// With the swept values that it is about.
    pub title: String,
    /// What stands above the labels.
    pub corner: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row<'a>>,
}

impl Table<'_> {
    /// A row's name, with what is subtracted unless the corner says that.
    pub fn label(&self, row: &Row) -> String {
        match row.minus {
            Some(other) if self.kind == Kind::Pairs => format!("{} − {other}", row.label),
            _ => row.label.to_owned(),
        }
    }

    /// The columns, in as few blocks of like size as have at most so many.
    pub fn blocks(&self, most: usize) -> impl Iterator<Item = Range<usize>> {
        let count = self.columns.len();
        let blocks = count.div_ceil(most);
        let start = move |block: usize| (block * count).div_ceil(blocks);
        (0..blocks).map(move |block| start(block)..start(block + 1))
    }

    pub fn is_of_differences(&self) -> bool {
        matches!(self.kind, Kind::Differences | Kind::Pairs)
    }

    pub fn figures(&self) -> impl Iterator<Item = &Estimate> {
        self.rows.iter().flat_map(|row| &row.figures).flatten()
    }
}

impl Kind {
    pub fn rows<'a>(self, results: &Results<'a>, point: usize, metrics: &[&str]) -> Vec<Row<'a>> {
        let study = results.study;
        let count = study.protocols.len();
        let differences: Vec<_> = match self {
            Self::Means | Self::Sweep => Vec::new(),
            _ => (metrics.iter())
                .map(|it| results.differences(point, it))
                .collect(),
        };
        let row = |(protocol, minus): (usize, Option<usize>)| {
            let figure = |(index, metric): (usize, &&str)| match minus {
                Some(other) => differences[index][protocol][other],
                None => results.mean(point, protocol, metric),
            };
            Row {
                label: &study.protocols[protocol].label,
                minus: minus.map(|other| study.protocols[other].label.as_str()),
                figures: metrics.iter().enumerate().map(figure).collect(),
            }
        };
        let subtracted = |protocol: usize| match self {
            Self::Means | Self::Sweep => vec![None],
            Self::Differences if protocol == study.baseline => Vec::new(),
            Self::Differences => vec![Some(study.baseline)],
            Self::Pairs => (protocol + 1..count).map(Some).collect(),
        };
        let pairs = |protocol| std::iter::repeat(protocol).zip(subtracted(protocol));
        (0..count).flat_map(pairs).map(row).collect()
    }
}

fn numbered(name: &str, index: usize, count: usize) -> String {
    match count {
        1 => file_name(name),
        _ => file_name(&format!("{name}-{}", index + 1)),
    }
}

/// A table for each point, with some figures as its columns.
pub fn at_points<'a>(
    results: &Results<'a>,
    kind: Kind,
    name: &str,
    title: &str,
    metrics: &[&str],
) -> Vec<Table<'a>> {
    let (study, count) = (results.study, results.cells.len());
    let columns = Vec::from_iter(metrics.iter().map(|it| Column::of(results, it)));
    let corner = match kind {
        Kind::Differences => format!("Minus {}", study.protocols[study.baseline].label),
        _ => String::new(),
    };
    let tables = (0..count).map(|point| Table {
        name: numbered(name, point, count),
        kind,
        title: at(title, &counts::heading(results, point)),
        corner: corner.clone(),
        columns: columns.clone(),
        rows: kind.rows(results, point, metrics),
    });
    let is_filled = |table: &Table| !table.rows.is_empty() && !table.columns.is_empty();
    tables.filter(is_filled).collect()
}

/// One figure against the first swept key, for each combination of the others.
pub fn along_sweep<'a>(results: &Results<'a>, metric: &str) -> Vec<Table<'a>> {
    let study = results.study;
    let Some(axis) = study.sweep.first() else {
        return Vec::new();
    };
    let (length, title) = (axis.value.len(), results.title(metric));
    let count = results.cells.len() / length;
    let column = |value: &String| Column {
        heading: value.clone(),
        meaning: None,
    };
    let table = |panel: usize| {
        let points = panel * length..(panel + 1) * length;
        let rows = study
            .protocols
            .iter()
            .enumerate()
            .map(|(protocol, each)| Row {
                label: &each.label,
                minus: None,
                figures: (points.clone().map(|it| results.mean(it, protocol, metric))).collect(),
            });
        Table {
            name: numbered(&format!("sweep-{metric}"), panel, count),
            kind: Kind::Sweep,
            title: at(&title, &study.describe(points.start, 1)),
            corner: results.flag_title(&axis.key),
            columns: axis.value.iter().map(column).collect(),
            rows: rows.collect(),
        }
    };
    (0..count).map(table).collect()
}
