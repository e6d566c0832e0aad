//! Tables as people and spreadsheets save them: it finds the heading, the separator and the decimal
//! mark, and refuses to guess.

use anyhow::{Context, Result, bail, ensure};
use csv::StringRecord;

use super::{node_name, parse_number};
use crate::text::{check_legible, nearest, quoted};

const SEPARATORS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];
/// How many lines that are not blank may come before the heading.
const LONGEST_TITLE: usize = 100;

pub struct Column {
    names: &'static [&'static str],
    /// Empty for a node's name.
    units: &'static [&'static str],
}

impl Column {
    pub const fn name(names: &'static [&'static str]) -> Self {
        Self { names, units: &[] }
    }

    pub const fn number(names: &'static [&'static str], units: &'static [&'static str]) -> Self {
        Self { names, units }
    }

    pub fn title(&self) -> &'static str {
        self.names[0]
    }

    fn matches(&self, heading: &str) -> bool {
        let heading = letters_of(heading);
        self.names.iter().any(|name| {
            let unit = heading.strip_prefix(&name.to_lowercase());
            unit.is_some_and(|unit| unit.is_empty() || self.units.contains(&unit))
        })
    }
}

fn letters_of(heading: &str) -> String {
    heading
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect::<String>()
        .to_lowercase()
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    // A line at a time, so that a stray quotation mark cannot swallow the rows below it.
    text.lines()
        .enumerate()
        .map(move |(index, line)| {
            let mut record = if separator == b' ' {
                line.split_whitespace().collect()
            } else if line.contains('"') {
                let mut reader = csv::ReaderBuilder::new();
                reader
                    .has_headers(false)
                    .delimiter(separator)
                    .buffer_capacity(256);
                let first = reader.from_reader(line.as_bytes()).into_records().next();
                first.and_then(Result::ok).unwrap_or_default()
            } else {
                line.split(char::from(separator)).collect::<StringRecord>()
            };
            if record.iter().any(|cell| cell != bare(cell)) {
                record = record.iter().map(bare).collect();
            }
            (index + 1, record)
        })
        .filter(|(_, record)| record.iter().any(|cell| !cell.is_empty()))
}

fn bare(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\u{200b}')
}

pub struct Table<'a> {
    file: &'a str,
    text: &'a str,
    columns: &'a [Column],
    separator: u8,
    heading_line: usize,
    heading: StringRecord,
    /// Where each column is in a record.
    places: Vec<usize>,
}

impl<'a> Table<'a> {
    pub fn find(file: &'a str, text: &'a str, columns: &'a [Column]) -> Result<Self> {
        let found = |record: &StringRecord| {
            columns
                .iter()
                .filter(|column| record.iter().any(|cell| column.matches(cell)))
                .count()
        };
        let (separator, (heading_line, heading)) = SEPARATORS
            .iter()
            .flat_map(|&mark| {
                records(text, mark)
                    .take(LONGEST_TITLE)
                    .map(move |row| (mark, row))
            })
            .filter(|(mark, (_, record))| {
                *mark != b' '
                    || record.len() <= columns.len() + 1
                        && found(record) == columns.len()
                        && !record[0].starts_with('#')
            })
            .min_by_key(|(_, (_, record))| columns.len() - found(record))
            .filter(|(_, (_, record))| found(record) > 0)
            .with_context(|| {
                let titles: Vec<_> = columns.iter().map(Column::title).collect();
                format!(
                    "{file}:1: no heading was found; a table needs the columns {}",
                    titles.join(", ")
                )
            })?;
        let places = columns
            .iter()
            .map(|column| place_of(column, &heading, columns))
            .collect::<Result<_>>()
            .with_context(|| format!("{file}:{heading_line}"))?;
        Ok(Self {
            file,
            text,
            columns,
            separator,
            heading_line,
            heading,
            places,
        })
    }

    pub fn has_heading(&self, name: &str) -> bool {
        self.heading.iter().any(|cell| letters_of(cell) == name)
    }

    fn body(&self) -> impl Iterator<Item = (usize, StringRecord)> {
        records(self.text, self.separator).filter(|(line, record)| {
            *line > self.heading_line && *record != self.heading && !record[0].starts_with('#')
        })
    }

    /// The mark of the first number that shows it beyond doubt.
    fn decimal_mark(&self) -> Option<char> {
        self.body().find_map(|(_, record)| {
            let places = self.columns.iter().zip(&self.places);
            places
                .filter(|(column, _)| !column.units.is_empty())
                .find_map(|(_, &place)| {
                    let cell = record.get(place)?;
                    mark_of(cell).filter(|_| !may_be_grouped(cell))
                })
        })
    }

    /// An error from `take` gets the file and the line.
    pub fn for_each_row(&self, mut take: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let decimal_mark = self.decimal_mark().or(match self.separator {
            b';' => None,
            _ => Some('.'),
        });
        let width = self
            .heading
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
            .last();
        let width = width.map_or(0, |(last, _)| last + 1);
        for (line, record) in self.body() {
            ensure!(
                record.iter().skip(width).all(str::is_empty),
                "{}:{line}: the row has more cells than the heading; with decimal commas, put semicolons between the cells",
                self.file
            );
            take(&Row {
                table: self,
                record,
                decimal_mark,
                line: line as u64,
            })
            .with_context(|| format!("{}:{line}", self.file))?;
        }
        Ok(())
    }
}

fn place_of(column: &Column, heading: &StringRecord, all: &[Column]) -> Result<usize> {
    let title = column.title();
    let mut places: Vec<_> = (0..heading.len())
        .filter(|&at| column.matches(&heading[at]))
        .collect();
    // Beside `node`, a column `id` is something else.
    let is_titled = |at: &usize| letters_of(&heading[*at]).starts_with(&title.to_lowercase());
    if places.iter().any(is_titled) {
        places.retain(is_titled);
    }
    match places[..] {
        [place] => Ok(place),
        [first, second, ..] => {
            bail!(
                "both {} and {} could be {title}",
                quoted(&heading[first]),
                quoted(&heading[second])
            )
        }
        [] => {
            let is_spare =
                |cell: &&str| !cell.is_empty() && !all.iter().any(|other| other.matches(cell));
            let unit = column
                .units
                .first()
                .map_or(String::new(), |unit| format!(" (in {unit})"));
            let hint = match heading.iter().any(|cell| is_spare(&cell)) {
                true => format!(
                    "; the nearest is {}",
                    nearest(title, heading.iter().filter(is_spare))
                ),
                false => String::new(),
            };
            bail!("there is no column {title}{unit}{hint}")
        }
    }
}

fn mark_of(cell: &str) -> Option<char> {
    cell.chars().rfind(|c| matches!(c, '.' | ','))
}

/// Whether it reads as well with a thousands separator as with a decimal mark, like 1,234.
fn may_be_grouped(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+'])
        .split_once(['.', ','])
        .is_some_and(|(before, after)| {
            (1..=3).contains(&before.len())
                && !before.starts_with('0')
                && after.len() == 3
                && after.bytes().all(|byte| byte.is_ascii_digit())
        })
}

pub struct Row<'a> {
    table: &'a Table<'a>,
    record: StringRecord,
    /// Nothing if no number of the file shows it, and the separator does not either.
    decimal_mark: Option<char>,
    pub line: u64,
}

impl Row<'_> {
    fn cell(&self, column: usize) -> Result<&str> {
        let cell = self
            .record
            .get(self.table.places[column])
            .filter(|cell| !cell.is_empty());
        cell.with_context(|| format!("{} is missing", self.table.columns[column].title()))
    }

    pub fn name(&self, column: usize) -> Result<String> {
        let cell = self.cell(column)?;
        check_legible(cell)?;
        ensure!(
            !["total", "totals", "sum"].contains(&letters_of(cell).as_str()),
            "{} looks like a row of totals; remove the row, or rename the node",
            quoted(cell)
        );
        Ok(node_name(cell))
    }

    pub fn number(&self, column: usize) -> Result<f64> {
        let cell = self.cell(column)?;
        let what = || format!("{} is {}", self.table.columns[column].title(), quoted(cell));
        let number = parse_number(&cell.replace(',', ".")).with_context(|| {
            format!("{}, but must be a plain number within ±1e10, with no unit and no thousands separator", what())
        })?;
        if let Some(mark) = mark_of(cell).filter(|mark| *mark != self.decimal_mark.unwrap_or(',')) {
            ensure!(
                !may_be_grouped(cell),
                "{}, where \"{mark}\" may be a decimal mark or a thousands separator; save the file without thousands separators, or write {cell}0",
                what()
            );
        }
        Ok(number)
    }
}
