//! Which figures a report has.

use std::collections::BTreeSet;
use std::ops::Range;

use maud::Markup;

use super::chart::{Chart, Curve, XAxis};
use crate::metrics::{LOST, ROLE, ROUTING_LOSS};
use crate::results::{Cell, Results};
use crate::stats::Estimate;

const LONGEST_NAME: usize = 100;
const COMPARED: [&str; 3] = ["delivery", "delay_ms", "control_packets"];
const OVER_TIME: [&str; 3] = ["delivery", "delay_ms", "control_per_s"];

pub struct Figure {
    /// Of its file. It holds nothing that a user wrote but letters and digits.
    pub name: String,
    pub svg: Markup,
}

pub struct Section {
    pub title: String,
    /// Whether the page shows it without a click.
    pub open: bool,
    pub figures: Vec<Figure>,
}

pub fn sections(results: &Results) -> Vec<Section> {
    let names = results.metric_names();
    let length = results
        .study
        .sweep
        .first()
        .map_or(1, |axis| axis.value.len());
    let panels = (0..results.cells.len() / length).map(|panel| Panel::new(results, panel, length));
    let mut sections: Vec<Section> = panels.flat_map(|panel| panel.sections(&names)).collect();
    sections.extend((0..results.cells.len()).map(|point| over_time(results, point)));
    // A script's names for its figures may differ only in what a file's name leaves out.
    let mut taken = BTreeSet::new();
    for figure in sections.iter_mut().flat_map(|section| &mut section.figures) {
        while !taken.insert(figure.name.to_lowercase()) {
            figure.name.push('_');
        }
    }
    sections.retain(|section| !section.figures.is_empty());
    sections
}

fn figure(name: &str, chart: &Chart) -> Option<Figure> {
    let plain = |c: char| {
        if c.is_ascii_alphanumeric() || c == '_' {
            c
        } else {
            '-'
        }
    };
    let name = name.chars().map(plain).take(LONGEST_NAME).collect();
    (!chart.curves.is_empty()).then(|| Figure {
        name,
        svg: chart.svg(),
    })
}

fn curves<'a>(
    results: &Results<'a>,
    points: impl Fn(usize) -> Vec<(f64, Estimate)>,
) -> Vec<Curve<'a>> {
    let protocols = results.study.protocols.iter().enumerate();
    let curves = protocols.map(|(style, protocol)| Curve {
        label: &protocol.label,
        style,
        points: points(style),
    });
    curves.filter(|curve| !curve.points.is_empty()).collect()
}

fn limits(results: &Results, metric: &str) -> [f64; 2] {
    match metric {
        _ if metric == ROUTING_LOSS || results.is_own(metric) => [f64::MIN, f64::MAX],
        "fairness" => [0.0, 1.0],
        _ if metric.starts_with("delivery") => [0.0, 100.0],
        _ => [0.0, f64::MAX],
    }
}

fn with_unit(flag: &str) -> String {
    let unit = match flag {
        "speed" | "minSpeed" | "maxSpeed" => ", m/s",
        "width" | "height" | "spacing" | "range" => ", m",
        "pause" | "flowDuration" | "start" | "stop" => ", s",
        "rate" => ", Mb/s",
        "payload" => ", bytes",
        "packetRate" => ", packets/s",
        _ => "",
    };
    format!("{flag}{unit}")
}

fn at(title: &str, place: &str) -> String {
    if place.is_empty() {
        title.to_owned()
    } else {
        format!("{title}; {place}")
    }
}

/// The points that differ only in the first swept value.
struct Panel<'a> {
    results: &'a Results<'a>,
    points: Range<usize>,
    /// Where each point is on the horizontal axis.
    places: Vec<f64>,
    x_axis: XAxis,
    /// The other swept values.
    rest: String,
    suffix: String,
}

impl<'a> Panel<'a> {
    fn new(results: &'a Results<'a>, index: usize, length: usize) -> Self {
        let values = results
            .study
            .sweep
            .first()
            .map_or(vec![String::new()], |axis| axis.value.clone());
        let number = |value: &String| {
            value
                .parse()
                .ok()
                .filter(|number: &f64| number.abs() < 1e15)
        };
        let (places, x_axis) = match values.iter().map(number).collect::<Option<Vec<f64>>>() {
            Some(numbers) if length > 1 => (numbers, XAxis::Numbers),
            _ => (
                (0..length).map(|place| place as f64).collect(),
                XAxis::Names(values),
            ),
        };
        let rest = results.study.describe(index * length, 1);
        let suffix = if rest.is_empty() {
            String::new()
        } else {
            format!("-{}", index + 1)
        };
        Self {
            results,
            points: index * length..(index + 1) * length,
            places,
            x_axis,
            rest,
            suffix,
        }
    }

    fn figure(&self, metric: &str, differences: bool) -> Option<Figure> {
        let study = self.results.study;
        let estimate = |cells: &[Cell], protocol: usize| match differences {
            true if protocol == study.baseline => None,
            true => cells[protocol].minus(&cells[study.baseline], metric),
            false => cells[protocol].estimate(metric),
        };
        let curves = curves(self.results, |protocol| {
            let all = self
                .places
                .iter()
                .zip(&self.results.cells[self.points.clone()]);
            let mut points: Vec<_> = all
                .filter_map(|(x, cells)| Some((*x, estimate(cells, protocol)?)))
                .collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points
        });
        let (prefix, heading, limits) = match differences {
            true => (
                "difference-",
                format!(
                    "{}, minus {}",
                    self.results.title(metric),
                    study.protocols[study.baseline].label
                ),
                [f64::MIN, f64::MAX],
            ),
            false => ("", self.results.title(metric), limits(self.results, metric)),
        };
        let key = study.sweep.first().map_or("", |axis| &axis.key);
        let x_title = &self
            .results
            .given_title(key)
            .unwrap_or_else(|| match study.script {
                Some(_) => key.to_owned(),
                None => with_unit(key),
            });
        let chart = Chart {
            title: at(&heading, &self.rest),
            x_title,
            x_axis: &self.x_axis,
            curves,
            differences,
            limits,
        };
        figure(&format!("{prefix}{metric}{}", self.suffix), &chart)
    }

    fn sections(&self, names: &BTreeSet<&str>) -> [Section; 4] {
        let section = |title: &str, metrics: Vec<&str>, differences: bool| Section {
            title: at(title, &self.rest),
            open: true,
            figures: metrics
                .iter()
                .filter_map(|metric| self.figure(metric, differences))
                .collect(),
        };
        let main = self.results.main_figures();
        let (heading, compared) = match self.results.study.script {
            Some(_) => ("The script's figures", main.clone()),
            None => ("Delivery, delay and overhead", COMPARED.to_vec()),
        };
        let is_loss =
            |name: &&str| *name == ROUTING_LOSS || name.starts_with(LOST) && !name.contains('@');
        let is_phase = |name: &&str| {
            name.split_once('@')
                .is_some_and(|(metric, _)| OVER_TIME.contains(&metric))
        };
        [
            section(heading, main, false),
            section("Differences, paired by run", compared, true),
            section(
                "Why packets were lost",
                names.iter().copied().filter(is_loss).collect(),
                false,
            ),
            section(
                "Phases",
                names.iter().copied().filter(is_phase).collect(),
                false,
            ),
        ]
    }
}

fn over_time(results: &Results, point: usize) -> Section {
    let cells = &results.cells[point];
    let place = results.study.describe(point, 0);
    let names: BTreeSet<&str> = cells
        .iter()
        .flat_map(|cell| cell.series.keys())
        .map(String::as_str)
        .collect();
    let counts = names
        .into_iter()
        .filter(|name| name.starts_with(LOST) || name.starts_with(ROLE));
    let metrics = match results.study.script {
        Some(_) => results.main_figures(),
        None => OVER_TIME.into_iter().chain(counts).collect(),
    };
    let figures = metrics.into_iter().filter_map(|metric| {
        let chart = Chart {
            title: at(&results.title(metric), &place),
            x_title: "Time, s",
            x_axis: &XAxis::Time,
            curves: curves(results, |protocol| {
                cells[protocol]
                    .series
                    .get(metric)
                    .cloned()
                    .unwrap_or_default()
            }),
            differences: false,
            limits: limits(results, metric),
        };
        figure(&format!("time-{metric}-{}", point + 1), &chart)
    });
    Section {
        title: at("Over time", &place),
        open: point == 0,
        figures: figures.collect(),
    }
}
