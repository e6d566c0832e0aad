//! The report's drawings: what each plots, what it is called, and with which it shares a scale.

use std::collections::{BTreeMap, BTreeSet};

use super::chart::{COLUMN, Chart, Curve, SCREEN, XAxis, at};
use super::counts;
use super::names::{self, file_name, in_words};
use super::scale::extent;
use crate::runs::metrics::{ALIVE, LOST, ROLE, ROUTING_LOSS};
use crate::statistics::{Estimate, Limits, Results, is_loss, role_in_words, split_unit};

/// What is drawn of steps and of phases, beside counts.
pub const OVER_TIME: [&str; 3] = ["delivery", "delay_ms", "control_per_s"];

pub struct Figure {
    /// Of its files.
    pub name: String,
    pub title: String,
    /// For a screen.
    pub svg: String,
    /// As wide as a paper's column. The PDF is made of it.
    pub printed_svg: String,
}

/// A figure whose scale is yet to be agreed with its neighbours.
struct Draft<'a> {
    name: String,
    metric: &'a str,
    chart: Chart<'a>,
}

/// Figures of one quantity have the same: all losses, all roles, and a metric in every phase.
fn quantity(metric: &str) -> &str {
    match metric {
        _ if is_loss(metric) => LOST,
        _ if metric.starts_with(ROLE) => ROLE,
        _ => metric.split('@').next().unwrap_or(metric),
    }
}

/// Draws figures that stand side by side.
fn draw<'a>(results: &Results, mut drafts: Vec<Draft<'a>>) -> Vec<Figure> {
    drafts.retain(|draft| draft.chart.points().next().is_some());
    let scale_of = |metric| {
        if results.is_own(metric) {
            metric
        } else {
            quantity(metric)
        }
    };
    let mut ranges: BTreeMap<&str, [f64; 2]> = BTreeMap::new();
    for draft in &drafts {
        let own = draft.chart.value_range();
        let range = ranges.entry(scale_of(draft.metric)).or_insert(own);
        *range = extent(own.into_iter().chain(*range));
    }
    let figure = |mut draft: Draft<'a>| {
        draft.chart.shared_range = Some(ranges[scale_of(draft.metric)]);
        Figure {
            name: file_name(&draft.name),
            title: at(&draft.chart.y_title, draft.chart.place),
            svg: draft.chart.svg(&SCREEN),
            printed_svg: draft.chart.svg(&COLUMN),
        }
    };
    drafts.into_iter().map(figure).collect()
}

/// `figures` gives a protocol's estimate at each place where it should have one.
fn curves<'a>(
    results: &Results<'a>,
    figures: impl Fn(usize) -> Vec<(f64, Option<Estimate>)>,
) -> Vec<Curve<'a>> {
    let protocols = results.study.protocols.iter().enumerate();
    let curves = protocols.filter_map(|(index, protocol)| {
        let figures = figures(index);
        (!figures.is_empty()).then(|| Curve::new(index, &protocol.label, figures))
    });
    curves.collect()
}

/// A loss is seen against 0, like a count.
fn is_share(results: &Results, metric: &str) -> bool {
    !metric.starts_with(LOST) && results.limits(metric, None).ends == Limits::SHARE.ends
}

/// Such as `Delay minus AODV, ms`.
fn difference_title(title: &str, baseline: &str) -> String {
    match split_unit(title) {
        (name, Some("%")) => format!("{name} minus {baseline}, percentage points"),
        (name, Some(unit)) => format!("{name} minus {baseline}, {unit}"),
        (name, None) => format!("{name} minus {baseline}"),
    }
}

/// Each protocol's estimates at the points from `first` on, which lie at `places`.
fn swept_curves<'a>(
    results: &Results<'a>,
    metric: &str,
    differences: bool,
    first: usize,
    places: &[f64],
) -> Vec<Curve<'a>> {
    let study = results.study;
    let of_all = |point: usize| -> Vec<Option<Estimate>> {
        match differences {
            true => (results.differences(point, metric).iter())
                .map(|minus| minus[study.baseline])
                .collect(),
            false => (0..study.protocols.len())
                .map(|protocol| results.mean(point, protocol, metric))
                .collect(),
        }
    };
    let by_point: Vec<_> = (first..first + places.len()).map(of_all).collect();
    curves(results, |protocol| {
        let is_reference = match differences {
            true => protocol == study.baseline,
            false => metric == ROUTING_LOSS && study.protocols[protocol].is_oracle(),
        };
        if is_reference {
            return Vec::new();
        }
        let estimates = by_point.iter().map(|of_all| of_all[protocol]);
        places.iter().copied().zip(estimates).collect()
    })
}

/// Some figures against the first swept key, for each combination of the others. Without a sweep,
/// they are against the protocols.
pub fn along_sweep(results: &Results, metrics: &[&str], differences: bool) -> Vec<Figure> {
    let (study, axis) = (results.study, results.study.sweep.first());
    let (x_axis, places) = axis.map_or((XAxis::Protocols, vec![0.0]), |it| XAxis::of(&it.value));
    let x_title = axis.map_or(String::new(), |it| results.flag_title(&it.key));
    let firsts = (0..results.cells.len()).step_by(places.len());
    let panels = Vec::from_iter(firsts.map(|first| (first, study.describe(first, 1))));
    let mut drafts = Vec::new();
    for &metric in metrics {
        let (title, baseline) = (results.title(metric), &study.protocols[study.baseline]);
        let (prefix, y_title) = match differences {
            true => ("difference-", difference_title(&title, &baseline.label)),
            false => ("", title),
        };
        drafts.extend(panels.iter().map(|(first, place)| Draft {
            name: format!("{prefix}{metric}{}", names::place(study, *first, 1)),
            metric,
            chart: Chart {
                y_title: y_title.clone(),
                place,
                x_title: &x_title,
                x_axis: &x_axis,
                curves: swept_curves(results, metric, differences, *first, &places),
                differences,
                count_note: Some(counts::note(study)),
                is_share: !differences && is_share(results, metric),
                shared_range: None,
            },
        }));
    }
    draw(results, drafts)
}

/// At one point. Of a script, those of the `main` figures that it gives in steps.
pub fn over_time(results: &Results, point: usize, main: &[&str]) -> Vec<Figure> {
    let (study, cells) = (results.study, &results.cells[point]);
    let place = study.describe(point, 0);
    let names = cells.iter().flat_map(|cell| cell.series.keys());
    let counts = (BTreeSet::from_iter(names.map(String::as_str)).into_iter())
        .filter(|name| *name == ALIVE || name.starts_with(LOST) || name.starts_with(ROLE));
    let metrics = match study.script {
        Some(_) => main.to_vec(),
        None => OVER_TIME.into_iter().chain(counts).collect(),
    };
    let drafts = metrics.into_iter().map(|metric| {
        let role =
            role_in_words(metric).map(|role| format!("nodes-changed-to-{}", in_words(&role)));
        let subject = role.as_deref().unwrap_or(metric);
        Draft {
            name: format!("{subject}-over-time{}", names::place(study, point, 0)),
            metric,
            chart: Chart {
                y_title: results.title(metric),
                place: &place,
                x_title: "Time, s",
                x_axis: &XAxis::Time,
                curves: curves(results, |protocol| {
                    let steps = cells[protocol].series.get(metric).into_iter().flatten();
                    steps.map(|(time, each)| (*time, Some(*each))).collect()
                }),
                differences: false,
                count_note: Some(counts::note(study)),
                is_share: is_share(results, metric),
                shared_range: None,
            },
        }
    });
    draw(results, drafts.collect())
}
