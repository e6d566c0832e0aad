//! What a study with a precision asked for, and what came of it.

use anyhow::{Context, Result};
use manet_traces::text::{choose, first_few};

use super::Results;
use super::stages::{Target, targets};

/// Beyond so many points, only the least and the most runs are stated.
const MOST_LISTED: usize = 12;

impl Results<'_> {
    /// How many runs each protocol should have at a point.
    pub fn planned(&self, point: usize) -> usize {
        self.sizes[point].planned
    }

    /// Such as ` at speed = 5`. Empty without a sweep.
    pub(crate) fn at(&self, point: usize) -> String {
        match self.study.describe(point, 0) {
            place if place.is_empty() => place,
            place => format!(" at {place}"),
        }
    }

    /// Such as `5`, or `10 to 37` if points differ.
    pub fn planned_text(&self) -> String {
        let counts = || self.sizes.iter().map(|size| size.planned);
        match (counts().min().unwrap_or(0), counts().max().unwrap_or(0)) {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        }
    }

    /// Fails if the first runs are made, and none has a figure that the precision names.
    pub fn check_targets(&self) -> Result<()> {
        let is_decided = self.sizes.iter().all(|size| size.needed.is_some());
        let Some(precision) = self.study.precision.as_ref().filter(|_| is_decided) else {
            return Ok(());
        };
        let names = Vec::from_iter(self.metric_names());
        for name in precision.within.keys() {
            choose(name, &names, "figure in these runs called")
                .with_context(|| self.study.place(precision.line))?;
        }
        Ok(())
    }

    /// Such as `±1 percentage points in Delivery`.
    fn margin_words(&self, metric: &str, margin: f64) -> String {
        let title = self.title(metric);
        match title.rsplit_once(", ") {
            Some((name, "%")) if margin == 1.0 => format!("±1 percentage point in {name}"),
            Some((name, "%")) => format!("±{margin} percentage points in {name}"),
            Some((name, unit)) => format!("±{margin} {unit} in {name}"),
            None => format!("±{margin} in {title}"),
        }
    }

    /// Each target at each point, such as `B minus A at speed = 5`, with the margin that it has.
    fn outcomes(&self) -> Vec<(String, Target<'_>, Option<f64>)> {
        if self.study.precision.is_none() {
            return Vec::new();
        }
        let targets = targets(self.study, &Vec::from_iter(self.metric_names()));
        let label = |protocol: usize| &self.study.protocols[protocol].label;
        let mut outcomes = Vec::new();
        for point in 0..self.cells.len() {
            for &target in &targets {
                let (metric, protocol) = (target.metric, target.protocol);
                let (estimate, minus) = match target.minus {
                    None => (self.mean(point, protocol, metric), String::new()),
                    Some(other) => (
                        self.difference(point, [protocol, other], metric),
                        format!(" minus {}", label(other)),
                    ),
                };
                let name = format!("{}{minus}{}", label(protocol), self.at(point));
                outcomes.push((name, target, estimate.and_then(|it| it.margin())));
            }
        }
        outcomes
    }

    fn shortfall(&self, name: &str, target: &Target, margin: Option<f64>) -> Option<String> {
        let metric = target.metric;
        let reached = match margin {
            Some(margin) if margin <= target.within => return None,
            Some(margin) => {
                // Upward, so that a miss never reads as the margin that was asked for.
                let scale = 10_f64.powi((2 - margin.log10().floor() as i32).max(0));
                self.margin_words(metric, (margin * scale).ceil() / scale)
            }
            None => format!("no interval for {metric}"),
        };
        Some(format!("{name} has {reached}"))
    }

    /// The intervals that are wider than was asked for.
    fn shortfalls(&self) -> Option<String> {
        let outcomes = self.outcomes().into_iter();
        let misses = outcomes.filter_map(|(name, it, margin)| self.shortfall(&name, &it, margin));
        first_few(misses, "; ")
    }

    /// The targets whose runs are all equal.
    fn equal_runs(&self) -> Option<String> {
        let equal = (self.outcomes().into_iter()).filter(|(.., margin)| *margin == Some(0.0));
        let names = equal.map(|(name, target, _)| format!("{} of {name}", target.metric));
        first_few(names, "; ")
    }

    pub(super) fn equal_runs_warning(&self) -> Option<String> {
        Some(format!(
            "All runs gave the same {}. That meets any precision, and tells nothing of rare runs. If there may be such, raise `first`.",
            self.equal_runs()?
        ))
    }

    /// Such as `37 at speed = 1; 100 at speed = 20 (the most, where 212 were needed)`.
    fn counts(&self) -> String {
        let is_capped = |point: usize| self.sizes[point].needed > Some(self.planned(point));
        let points = 0..self.sizes.len();
        if points.len() > MOST_LISTED {
            let capped = points.clone().filter(|point| is_capped(*point)).count();
            let (counts, all) = (self.planned_text(), points.len());
            return format!("{counts}; the most was too few at {capped} of the {all} points");
        }
        let count = |point: usize| {
            let remark = match self.sizes[point].needed {
                None => " (so far, since first runs are missing)".to_owned(),
                Some(needed) if is_capped(point) => {
                    format!(" (the most, where {needed} were needed)")
                }
                Some(_) => String::new(),
            };
            format!("{}{}{remark}", self.planned(point), self.at(point))
        };
        points.map(count).collect::<Vec<_>>().join("; ")
    }

    /// What was asked, how many runs that took, and whether it was reached, as clauses.
    pub fn precision_clauses(&self) -> Vec<String> {
        let study = self.study;
        let Some(precision) = &study.precision else {
            return Vec::new();
        };
        let targets = targets(study, &Vec::from_iter(self.metric_names()));
        let margins = targets
            .iter()
            .map(|it| self.margin_words(it.metric, it.within));
        let mut margins: Vec<_> = margins.collect();
        margins.dedup();
        let subject = match precision.of_means {
            true => "mean".to_owned(),
            false => format!(
                "paired difference from {}",
                study.protocols[study.baseline].label
            ),
        };
        let verb = if self.missing.is_empty() {
            "came to"
        } else {
            "were to come to"
        };
        let mut clauses = vec![
            format!(
                "the number of runs was set by Stein's two-stage procedure, to give each {subject} to within {}, from {} first runs and with at most {}",
                margins.join(" and "),
                study.runs.len(),
                precision.most
            ),
            format!("the runs of each protocol {verb} {}", self.counts()),
            match self.shortfalls() {
                None if self.missing.is_empty() => "that precision was reached".to_owned(),
                None => "that precision was reached, though runs are missing".to_owned(),
                Some(misses) => format!("that precision was not reached: {misses}"),
            },
        ];
        clauses.extend(self.equal_runs().map(|names| {
            format!("all runs gave the same {names}, which meets any precision and tells nothing of rare runs")
        }));
        clauses
    }

    /// Why the precision was missed, and what to do about it.
    pub(super) fn precision_warning(&self) -> Option<String> {
        self.study.precision.as_ref()?;
        let sizes = || self.sizes.iter();
        if sizes().any(|size| size.needed.is_none()) {
            return Some("A point gets its further runs only once all its first runs are there. Run the study again, or, if a run always fails, list other run numbers as `first`.".to_owned());
        }
        self.shortfalls()?;
        let needed = sizes().filter_map(|size| size.needed).max()?;
        let cause = if needed > self.study.most_runs() {
            format!("It needs `most` to be {needed}.")
        } else if !self.missing.is_empty() {
            "Make the missing runs.".to_owned()
        } else {
            "Later runs scattered far more than the first, or runs lack the figure. A larger `first` guards against both.".to_owned()
        };
        Some(format!("The precision was not reached. {cause}"))
    }
}
