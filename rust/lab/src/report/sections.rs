//! The parts of a report, in their order, each with its figures and tables.

use super::figures::{self, Figure, OVER_TIME};
use super::names::make_distinct;
use super::tables::{Kind, Table, along_sweep, at_points};
use crate::runs::metrics::ROUTING_LOSS;
use crate::statistics::Results;

/// The figures whose differences are drawn, beside those that the study asks for.
const COMPARED: [&str; 3] = ["delivery", "delay_ms", "control_packets"];

pub struct Section<'a> {
    /// Its address in the page.
    pub id: String,
    pub title: String,
    /// Whether the page shows it without a click.
    pub open: bool,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table<'a>>,
}

pub struct Sections<'a> {
    /// The main table and the main figure.
    pub main: Section<'a>,
    pub rest: Vec<Section<'a>>,
}

impl<'a> Section<'a> {
    fn new(
        id: &str,
        title: &str,
        open: bool,
        figures: Vec<Figure>,
        tables: Vec<Table<'a>>,
    ) -> Self {
        Self {
            id: id.to_owned(),
            title: title.to_owned(),
            open,
            figures,
            tables,
        }
    }
}

impl<'a> Sections<'a> {
    pub fn new(results: &Results<'a>) -> Self {
        let (study, all, key) = (results.study, results.main_figures(), results.key_figures());
        let (first, further) = all.split_at(all.len().min(1));
        let (losses, phases) = (results.loss_figures(), results.phase_figures(&OVER_TIME));
        let requested = results.requested_figures();
        let is_compared =
            |it: &&str| study.script.is_some() || COMPARED.contains(it) || requested.contains(it);
        let compared = Vec::from_iter(all.iter().copied().filter(is_compared));
        let is_drawn_later = |it: &&str| losses.contains(it) || phases.contains(it);
        let drawn = Vec::from_iter(further.iter().copied().filter(|it| !is_drawn_later(it)));
        let tables =
            |kind, name, title, metrics: &[&str]| at_points(results, kind, name, title, metrics);
        let sweeps = |metrics: &[&str]| {
            Vec::from_iter(metrics.iter().flat_map(|it| along_sweep(results, it)))
        };
        let means = |metrics: &[&str]| figures::along_sweep(results, metrics, false);

        let main_tables = match study.sweep.is_empty() {
            true => tables(Kind::Means, "main", "The main figures", &key),
            false => sweeps(first),
        };
        let mut of_all = sweeps(further);
        of_all.extend(tables(Kind::Means, "means", "Means", &all));
        let mut of_phases = tables(Kind::Means, "phases", "Means in each phase", &phases);
        let title = "Differences in each phase";
        of_phases.extend(tables(
            Kind::Differences,
            "phase-differences",
            title,
            &phases,
        ));
        // That against the oracle is a difference, and may be negative, so its scale is its own.
        let (of_oracle, causes): (Vec<_>, Vec<_>) =
            losses.iter().partition(|it| **it == ROUTING_LOSS);
        let mut differences = figures::along_sweep(results, &compared, true);
        differences.extend(means(&of_oracle));
        let baseline = &study.protocols[study.baseline].label;
        let mut rest = vec![
            Section::new(
                "differences",
                &format!("Differences from {baseline}, paired by run"),
                true,
                differences,
                tables(Kind::Differences, "differences", "Differences", &all),
            ),
            Section::new("phases", "Phases", true, means(&phases), of_phases),
            Section::new(
                "losses",
                "Why packets were lost",
                true,
                means(&causes),
                tables(
                    Kind::Means,
                    "losses",
                    "Losses, as shares of the offered packets",
                    &losses,
                ),
            ),
            Section::new("means", "All figures", false, means(&drawn), of_all),
            Section::new(
                "pairs",
                "Every pair of protocols",
                false,
                Vec::new(),
                tables(Kind::Pairs, "pairs", "Differences of every pair", &all),
            ),
        ];
        rest.extend((0..results.cells.len()).map(|point| {
            let (id, title) = (
                format!("time-{}", point + 1),
                format!("Over time{}", results.at(point)),
            );
            Section::new(
                &id,
                &title,
                false,
                figures::over_time(results, point, &all),
                Vec::new(),
            )
        }));
        rest.retain(|section| !section.figures.is_empty() || !section.tables.is_empty());
        let mut main = Section::new("main", "", true, means(first), main_tables);
        let mut both = Vec::from_iter(std::iter::once(&mut main).chain(&mut rest));
        make_distinct((both.iter_mut().flat_map(|it| &mut it.figures)).map(|it| &mut it.name));
        make_distinct((both.iter_mut().flat_map(|it| &mut it.tables)).map(|it| &mut it.name));
        Self { main, rest }
    }

    fn all(&self) -> impl Iterator<Item = &Section<'a>> {
        std::iter::once(&self.main).chain(&self.rest)
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.all().flat_map(|section| &section.figures)
    }

    pub fn tables(&self) -> impl Iterator<Item = &Table<'a>> {
        self.all().flat_map(|section| &section.tables)
    }
}
