//! What a reader of JSON or of tables made of a text, and what it could not.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::{Row, number};
use crate::text::quoted;

/// Enough to show what is wrong.
const MOST_EXAMPLES: usize = 3;
/// Words that mark a row as one about the others.
const SUMMING: [&str; 12] = [
    "total",
    "totals",
    "sum",
    "subtotal",
    "overall",
    "all",
    "aggregate",
    "summary",
    "mean",
    "average",
    "avg",
    "median",
];

#[derive(Default)]
pub struct Reading {
    /// Each with its line, and with its label if that says that it sums up others.
    rows: Vec<(usize, Option<String>, Row)>,
    /// Examples of what has numbers, and gave no figure.
    pub unread: Vec<String>,
}

impl Reading {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// `words` are the row's cells that are no numbers, each with its name.
    pub fn add(&mut self, line: usize, row: Row, words: &[(String, &str)]) {
        for (name, text) in words.iter().filter(|(_, text)| number::is_within(text)) {
            self.pass_over(&format!("{name} = "), text);
        }
        let sums = |text: &&str| {
            let mut words = text.split(|c: char| !c.is_alphanumeric());
            words.any(|word| SUMMING.contains(&word.to_lowercase().as_str()))
        };
        let label = words.iter().map(|(_, text)| *text).find(sums);
        if !row.is_empty() {
            self.rows.push((line, label.map(quoted), row));
        }
    }

    pub fn pass_over_line(&mut self, line: usize, text: &str) {
        self.pass_over(&format!("line {line}, "), text.trim());
    }

    fn pass_over(&mut self, place: &str, text: &str) {
        let is_new = self.unread.iter().all(|known| !known.starts_with(place));
        if is_new && self.unread.len() < MOST_EXAMPLES {
            self.unread.push(format!("{place}{}", quoted(text)));
        }
    }

    /// Refuses a row of totals that has a figure in common with other rows.
    pub fn into_rows(self) -> Result<Vec<Row>> {
        let plain = self.rows.iter().filter(|(_, label, _)| label.is_none());
        let names: BTreeSet<_> = plain.flat_map(|(.., row)| known_names(row)).collect();
        for (line, label, row) in &self.rows {
            if let Some(label) = label
                && known_names(row).any(|name| names.contains(name))
            {
                bail!(
                    "line {line}: {label} marks a row that sums up the others, and would be counted with them; leave it out, or give its figures names of their own"
                );
            }
        }
        Ok(self.rows.into_iter().map(|(.., row)| row).collect())
    }
}

fn known_names(row: &Row) -> impl Iterator<Item = &str> {
    let known = row.iter().filter(|(_, value)| value.is_finite());
    known.map(|(name, _)| number::name_and_unit(name).0)
}
