//! A table, a plot or a sentence, as Markdown.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};
use manet_lab::report::chart::{Chart, Curve, Format, XAxis};
use manet_lab::runs::metrics::COSTS;
use serde::Deserialize;

use super::page::Page;
use super::value::{Value, fill_in};
use crate::league::{League, Table};
use crate::measure::{Measure, Place};

/// Two of them stand side by side on a page.
const NARROW: Format = Format {
    width: 400.0,
    plot_height: 190.0,
    has_heading: false,
};
const WIDE: Format = Format {
    width: 840.0,
    ..NARROW
};
const RANKING: Format = Format {
    width: 600.0,
    ..NARROW
};
/// From so many names on, the horizontal axis needs more room.
const MANY_NAMES: usize = 8;

/// Rows or columns that a page's figures share, by name.
type Lists = BTreeMap<String, Vec<Value>>;

/// Rows or columns.
#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = "a name, or a list of tables with known keys")]
enum List {
    /// `protocols`, `time`, a swept key, or one of the page's lists.
    Named(String),
    Given(Vec<Value>),
}

/// `figures/README.md` explains the keys.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Figure {
    /// What all its numbers share.
    all: Value,
    groups: Option<List>,
    rows: Option<List>,
    columns: Option<List>,
    /// Those of the groups and the rows.
    headings: Vec<String>,
    /// The titles of the vertical and the horizontal axis.
    plot: Option<[String; 2]>,
    text: Option<String>,
    values: BTreeMap<String, Value>,
    /// A file of Markdown that another tool has measured.
    include: Option<String>,
    /// In place of the grid, for a study in drawn networks.
    league: Option<Table>,
}

pub struct Rendered {
    pub body: String,
    /// What stands below a table or a plot. A sentence has none.
    pub method: Option<String>,
}

/// Whether a phase is a step of the plots over time, such as `t3`.
pub fn is_time_step(phase: &str) -> bool {
    (phase.strip_prefix('t')).is_some_and(|number| number.parse::<u32>().is_ok())
}

impl Figure {
    /// The studies that it names, itself or through the page's lists.
    pub fn studies<'a>(&'a self, lists: &'a Lists) -> impl Iterator<Item = &'a String> {
        let listed = [&self.groups, &self.rows, &self.columns].into_iter();
        let listed = listed.flatten().flat_map(|list| match list {
            List::Named(name) => lists.get(name).map_or(&[][..], Vec::as_slice),
            List::Given(values) => values,
        });
        let values = listed.chain(self.values.values()).chain([&self.all]);
        values.filter_map(|value| value.study.as_ref())
    }

    pub fn render(
        &self,
        name: &str,
        shared: &Value,
        lists: &Lists,
        page: &mut Page,
    ) -> Result<Rendered> {
        let all = self.all.or(shared);
        if let Some(text) = &self.text {
            let body = fill_in(text.trim(), &self.values, &all, page)?;
            return Ok(Rendered { body, method: None });
        }
        if let Some(file) = &self.include {
            let (body, method) = (page.read(file)?.trim().to_owned(), Some(String::new()));
            return Ok(Rendered { body, method });
        }
        if let Some(table) = self.league {
            return self.render_league(name, all.study()?, table, page);
        }
        let [groups, rows, columns] = [&self.groups, &self.rows, &self.columns].map(|list| {
            list.as_ref()
                .map(|list| list.values(&all, lists, page))
                .transpose()
        });
        let whole = || vec![Value::default()];
        let grid = Grid {
            groups: groups?.unwrap_or_else(whole),
            rows: rows?.unwrap_or_else(whole),
            columns: columns?.context("it needs `columns`, `text` or `include`")?,
            all,
        };
        ensure!(grid.cells().next().is_some(), "it has no cell");
        let body = match &self.plot {
            Some(titles) => {
                let is_over_time = matches!(&self.columns, Some(List::Named(it)) if it == "time");
                let svg = grid.plot(titles, is_over_time, page)?;
                format!("![{}]({})", titles[0], page.add_plot(name, svg))
            }
            None => grid.table(&self.headings, self.groups.is_some(), page)?,
        };
        let method = Some(grid.method(page)?);
        Ok(Rendered { body, method })
    }

    fn render_league(
        &self,
        name: &str,
        study: &str,
        table: Table,
        page: &mut Page,
    ) -> Result<Rendered> {
        let (networks, link) = (page.networks(study)?, page.named_link(study));
        let league = League::new(&networks, &[page.evidence(study)?])?;
        let method = Some(format!("{} The study is {link}.", league.source()));
        let Some([title, _]) = &self.plot else {
            let body = league.table(table)?;
            return Ok(Rendered { body, method });
        };
        ensure!(matches!(table, Table::Delivery), "only delivery has a plot");
        let ranking = league.ranking();
        let curves = ranking
            .iter()
            .map(|(label, gap)| Curve::new(0, label, vec![(0.0, *gap)]));
        let svg = chart(title, "", &XAxis::Protocols, curves.collect()).svg(&RANKING) + "\n";
        let body = format!("![{title}]({})", page.add_plot(name, svg));
        Ok(Rendered { body, method })
    }
}

fn chart<'a>(
    y_title: &str,
    x_title: &'a str,
    x_axis: &'a XAxis,
    curves: Vec<Curve<'a>>,
) -> Chart<'a> {
    Chart {
        y_title: y_title.to_owned(),
        x_title,
        place: "",
        x_axis,
        curves,
        differences: false,
        count_note: None,
        shared_range: None,
        is_share: false,
    }
}

impl List {
    fn values(&self, all: &Value, lists: &Lists, page: &mut Page) -> Result<Vec<Value>> {
        let name = match self {
            Self::Given(values) => return Ok(values.clone()),
            Self::Named(name) => name,
        };
        if let Some(values) = lists.get(name) {
            return Ok(values.clone());
        }
        let study = &page.evidence(all.study()?)?.study;
        let titled = |title: &str, change: &dyn Fn(&mut Measure)| {
            let mut value = Value {
                title: title.to_owned(),
                ..Value::default()
            };
            change(&mut value.measure);
            value
        };
        let axis = study.sweep.iter().find(|axis| axis.key == *name);
        Ok(match (name.as_str(), axis, &all.measure.metric) {
            ("protocols", ..) => (study.protocols.iter())
                .map(|it| titled(&it.label, &|measure| measure.of = Some(it.label.clone())))
                .collect(),
            ("time", _, Some(metric)) => {
                let steps = (study.phases.iter()).filter(|(phase, _)| is_time_step(phase));
                let mut steps: Vec<_> = steps.collect();
                steps.sort_by(|(_, a), (_, b)| a[0].total_cmp(&b[0]));
                let step = |(phase, [from, to]): (&String, &[f64; 2])| {
                    titled(&f64::midpoint(*from, *to).to_string(), &|measure| {
                        measure.metric = Some(format!("{metric}@{phase}"));
                    })
                };
                steps.into_iter().map(step).collect()
            }
            (_, Some(axis), _) => (axis.value.iter())
                .map(|it| {
                    titled(it, &|measure| {
                        measure.at = [(name.clone(), Place(it.clone()))].into()
                    })
                })
                .collect(),
            _ => bail!("{name} is neither a list of the page nor swept"),
        })
    }
}

struct Grid {
    all: Value,
    groups: Vec<Value>,
    rows: Vec<Value>,
    columns: Vec<Value>,
}

impl Grid {
    /// Each group with each row, and the row's cells.
    fn lines(&self) -> impl Iterator<Item = (&Value, &Value, Vec<Value>)> {
        let line = |group, row| {
            let cell = |column: &Value| column.or(row).or(group).or(&self.all);
            (group, row, self.columns.iter().map(cell).collect())
        };
        (self.groups.iter())
            .flat_map(move |group| self.rows.iter().map(move |row| line(group, row)))
    }

    fn cells(&self) -> impl Iterator<Item = Value> {
        self.lines().flat_map(|(.., cells)| cells)
    }

    fn table(&self, headings: &[String], has_groups: bool, page: &mut Page) -> Result<String> {
        let width = 1 + usize::from(has_groups);
        let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
        let heading = (0..width).map(|place| headings.get(place).cloned().unwrap_or_default());
        let titles = self.columns.iter().map(|column| column.title.clone());
        let mut lines = vec![
            line(heading.chain(titles).collect()),
            format!("|{}", "---|".repeat(width + self.columns.len())),
        ];
        for (index, (group, row, cells)) in self.lines().enumerate() {
            let mut texts = Vec::new();
            if has_groups {
                let is_first = index % self.rows.len() == 0;
                texts.push(if is_first {
                    group.title.clone()
                } else {
                    String::new()
                });
            }
            texts.push(match &row.study {
                Some(study) => format!("[{}]({})", row.title, page.link_to_study(study)),
                None => row.title.clone(),
            });
            for cell in cells {
                let place = || format!("{}, {}", row.title, cell.title);
                texts.push(cell.text(page).with_context(place)?);
            }
            lines.push(line(texts));
        }
        Ok(lines.join("\n"))
    }

    fn plot(&self, titles: &[String; 2], is_over_time: bool, page: &mut Page) -> Result<String> {
        let names: Vec<_> = self.columns.iter().map(|it| it.title.clone()).collect();
        let (x_axis, places) = XAxis::of(&names);
        let is_wide = matches!(x_axis, XAxis::Names(_)) && names.len() >= MANY_NAMES;
        let mut curves = Vec::new();
        for (index, (_, row, cells)) in self.lines().enumerate() {
            let figures = places
                .iter()
                .zip(cells)
                .map(|(at, cell)| Ok((*at, cell.estimate(page)?)));
            curves.push(Curve::new(
                index,
                &row.title,
                figures.collect::<Result<_>>()?,
            ));
        }
        let is_difference = self.cells().any(|cell| cell.measure.is_difference());
        let x_axis = if is_over_time { &XAxis::Time } else { &x_axis };
        let chart = Chart {
            is_share: !is_difference && titles[0].ends_with('%'),
            ..chart(&titles[0], &titles[1], x_axis, curves)
        };
        Ok(chart.svg(if is_wide { &WIDE } else { &NARROW }) + "\n")
    }

    fn method(&self, page: &mut Page) -> Result<String> {
        let (mut studies, mut counts, mut machines) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let mut is_staged = false;
        for cell in self.cells() {
            counts.extend(cell.estimate(page)?.map(|estimate| estimate.runs));
            let evidence = page.evidence(cell.study()?)?;
            is_staged |= evidence.study.precision.is_some();
            if COSTS.contains(&cell.measure.metric.as_deref().unwrap_or_default()) {
                machines.extend(evidence.machines.clone());
            }
            studies.insert((cell.study()?.to_owned(), evidence.is_reduced));
        }
        let link = |(study, is_reduced): &(String, bool)| match is_reduced {
            true => format!("the reduced setting of {}", page.named_link(study)),
            false => page.named_link(study),
        };
        let source = match self.rows.iter().all(|row| row.study.is_some()) {
            true => "the study that each row links to".to_owned(),
            false => studies.iter().map(link).collect::<Vec<_>>().join(" and "),
        };
        let counts: Vec<_> = counts.iter().map(usize::to_string).collect();
        let mut method = format!("Means of {} runs of {source}", counts.join(" or "));
        if !self.cells().all(|cell| cell.bare) {
            method += ", with 95% confidence intervals";
        }
        if is_staged {
            method += ". The number of runs was set by Stein's two stages";
        }
        if self.cells().any(|cell| cell.measure.protocols().len() > 1) {
            method += ". Comparisons are paired by run";
        }
        if !machines.is_empty() {
            let machines: Vec<_> = machines.into_iter().collect();
            method += &format!(". Time and memory are those of {}", machines.join(" and "));
        }
        Ok(method + ".")
    }
}
