//! One figure of each of a study's runs, such as one protocol's delivery minus another's.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use manet_lab::runs::metrics::is_of_nodes;
use manet_lab::statistics::{CAUSES, Estimate, Limits};
use manet_lab::study::Study;
use manet_traces::text::choose;
use serde::Deserialize;

use crate::evidence::Evidence;

/// A swept value, or `first` or `last`, which fit a study's full and reduced settings alike.
#[derive(Clone, Deserialize)]
#[serde(from = "serde_json::Value")]
pub struct Place(pub String);

impl From<serde_json::Value> for Place {
    fn from(value: serde_json::Value) -> Self {
        Self(value.as_str().map_or(value.to_string(), str::to_owned))
    }
}

impl Place {
    pub fn ends() -> [Self; 2] {
        ["first", "last"].map(|end| Self(end.to_owned()))
    }

    pub fn among<'a>(&self, values: &'a [String]) -> Result<&'a str> {
        let value = match self.0.as_str() {
            "first" => values.first(),
            "last" => values.last(),
            wanted => values.iter().find(|value| *value == wanted),
        };
        let swept = || format!("{} is not among {}", self.0, values.join(", "));
        Ok(value.with_context(swept)?)
    }
}

/// `figures/README.md` explains the keys. One that is left out may come from [`Measure::or`].
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Measure {
    pub metric: Option<String>,
    pub of: Option<String>,
    minus: Option<String>,
    minus_metric: Option<String>,
    over: Option<String>,
    percent: bool,
    pub at: BTreeMap<String, Place>,
    growth: Option<String>,
    nodes: Option<f64>,
}

/// A protocol's index and a metric.
type Term<'a> = (usize, &'a str);

impl Measure {
    /// With what it lacks taken from another.
    pub fn or(&self, other: &Self) -> Self {
        let either = |key: fn(&Self) -> &Option<String>| key(self).clone().or(key(other).clone());
        Self {
            metric: either(|each| &each.metric),
            of: either(|each| &each.of),
            minus: either(|each| &each.minus),
            minus_metric: either(|each| &each.minus_metric),
            over: either(|each| &each.over),
            percent: self.percent || other.percent,
            at: other
                .at
                .clone()
                .into_iter()
                .chain(self.at.clone())
                .collect(),
            growth: either(|each| &each.growth),
            nodes: self.nodes.or(other.nodes),
        }
    }

    pub fn is_difference(&self) -> bool {
        self.minus.is_some() || self.minus_metric.is_some() || self.growth.is_some()
    }

    /// The labels of the protocols that it needs.
    pub fn protocols(&self) -> Vec<&str> {
        let labels = [&self.of, &self.minus, &self.over];
        labels.into_iter().filter_map(Option::as_deref).collect()
    }

    /// Whether it sets a figure against itself.
    pub fn is_trivial(&self) -> bool {
        self.minus_metric.is_none() && matches!(self.protocols()[..], [one, other] if one == other)
    }

    /// A swept key whose values it averages over.
    pub fn open_key<'a>(&self, evidence: &'a Evidence) -> Option<&'a str> {
        let swept = (evidence.study.sweep.iter()).filter(|axis| axis.value.len() > 1);
        let mut keys = swept.map(|axis| &axis.key);
        keys.find(|key| !self.at.contains_key(*key) && self.growth.as_ref() != Some(key))
            .map(String::as_str)
    }

    /// Over all runs that its points share, each of which must have the figure.
    pub fn estimate(&self, evidence: &Evidence) -> Result<Estimate> {
        let (first, second) = self.terms(evidence)?;
        let [start, end] = Place::ends().map(|end| self.points(evidence, end));
        let (start, end) = (start?, end?);
        let mean_at = |points: &[usize], run: u32| {
            let value = |point: &usize| self.value(evidence, *point, run, first, second);
            Some(points.iter().map(value).sum::<Option<f64>>()? / points.len() as f64)
        };
        let figure_of = |run: u32| match self.growth {
            Some(_) if self.percent && second.is_none() => {
                Some(100.0 * (mean_at(&end, run)? / mean_at(&start, run)? - 1.0))
            }
            Some(_) => Some(mean_at(&end, run)? - mean_at(&start, run)?),
            None => mean_at(&start, run),
        };
        let (study, points) = (&evidence.study, [&start[..], &end].concat());
        let count = points
            .iter()
            .map(|point| evidence.size(*point).planned)
            .min();
        let finite = |run| Some((run, figure_of(run).filter(|figure| figure.is_finite())?));
        let figures: Option<Vec<_>> = study.run_numbers(count.unwrap_or(0)).map(finite).collect();
        let estimate = figures.and_then(|figures| Estimate::in_study(study, figures));
        let limits = self.limits(study, &points, first, second)?;
        let estimate = estimate.map(|estimate| estimate.within(limits));
        estimate.context("a run lacks the figure, or its twin met other traffic")
    }

    fn limits(
        &self,
        study: &Study,
        points: &[usize],
        first: Term,
        second: Option<Term>,
    ) -> Result<Limits> {
        let of = |(protocol, metric): Term| {
            let nodes = |point: &usize| {
                let setting = study.setting_at(*point, protocol, "nodes");
                setting.and_then(|it| it.value.parse().ok()).or(self.nodes)
            };
            let most = (points.iter().map(nodes)).try_fold(0.0, |most, it| Some(it?.max(most)));
            // The committed runs do not tell how many nodes a scenario or a trace has.
            ensure!(
                most.is_some() || !is_of_nodes(metric),
                "{metric} counts nodes, and the study does not set their number: give it as `nodes`"
            );
            Ok(Limits::of_metric(metric, most).in_study(study, metric))
        };
        let in_percent = Limits::new(-100.0, f64::INFINITY).cutting();
        let at_a_point = match second {
            None => of(first)?,
            Some(_) if self.over.is_some() => Limits::POSITIVE,
            Some(_) if self.percent => in_percent,
            Some(second) => of(first)?.minus(of(second)?),
        };
        Ok(match self.growth {
            Some(_) if self.percent && second.is_none() => in_percent,
            Some(_) => at_a_point.minus(at_a_point),
            None => at_a_point,
        })
    }

    fn terms<'a>(&'a self, evidence: &'a Evidence) -> Result<(Term<'a>, Option<Term<'a>>)> {
        let of = self.of.as_ref().context("it needs `of`")?;
        let metric = self.metric.as_ref().context("it needs a `metric`")?;
        let other = self.minus.as_ref().or(self.over.as_ref());
        let second = (other.is_some() || self.minus_metric.is_some()).then(|| {
            let metric = self.minus_metric.as_ref().unwrap_or(metric);
            term(evidence, other.unwrap_or(of), metric)
        });
        ensure!(
            self.is_difference() || !self.percent,
            "percent needs something to subtract"
        );
        ensure!(
            self.over.is_none() || !self.is_difference(),
            "it is either a ratio or a difference"
        );
        Ok((term(evidence, of, metric)?, second.transpose()?))
    }

    /// The points that `at` allows, with the key of `growth` at one end.
    fn points(&self, evidence: &Evidence, growth_end: Place) -> Result<Vec<usize>> {
        let study = &evidence.study;
        let keys: Vec<&str> = study.sweep.iter().map(|axis| axis.key.as_str()).collect();
        let mut points: Vec<usize> = (0..study.point_count()).collect();
        let mut at = self.at.clone();
        at.extend(self.growth.clone().map(|key| (key, growth_end)));
        for (key, place) in &at {
            let spelt = choose(key, &keys, "swept key")?;
            ensure!(spelt == key, "{key} is spelt otherwise in the study");
            let axis = keys.iter().take_while(|each| **each != key).count();
            let value = place.among(&study.sweep[axis].value).context(key.clone())?;
            points.retain(|point| study.values_at(*point)[axis] == value);
        }
        Ok(points)
    }

    fn value(
        &self,
        evidence: &Evidence,
        point: usize,
        run: u32,
        first: Term,
        second: Option<Term>,
    ) -> Option<f64> {
        let run_of = |protocol: usize| evidence.cells[point][protocol].runs.get(&run);
        let own = run_of(first.0)?.value(first.1)?;
        let Some((protocol, metric)) = second else {
            return Some(own);
        };
        let other = run_of(protocol)?.value(metric)?;
        let figure = match (&self.over, self.percent) {
            (Some(_), _) => own / other,
            (None, true) => 100.0 * (own - other) / other,
            (None, false) => own - other,
        };
        (run_of(protocol)?.fingerprint == run_of(first.0)?.fingerprint).then_some(figure)
    }

    /// What it is, in words.
    pub fn describe(&self, evidence: &Evidence) -> Result<String> {
        let (first, second) = self.terms(evidence)?;
        let study = &evidence.study;
        let label = |term: Term| &study.protocols[term.0].label;
        let mut words = format!("`{}` of {}", first.1, label(first));
        if let Some(second) = second {
            words += if self.over.is_some() {
                " over"
            } else {
                " minus"
            };
            words += &match (second.0 == first.0, second.1 == first.1) {
                (true, _) => format!(" its `{}`", second.1),
                (_, true) => format!(" {}", label(second)),
                _ => format!(" `{}` of {}", second.1, label(second)),
            };
        }
        if self.percent {
            words += second.map_or(", in %", |_| ", in % of the latter");
        }
        for axis in &study.sweep {
            let key = &axis.key;
            if self.growth.as_ref() == Some(key) {
                let [from, to] = Place::ends().map(|end| end.among(&axis.value));
                words += &format!("; its change from {key} {} to {}", from?, to?);
            } else if let Some(place) = self.at.get(key) {
                words += &format!("; at {key} {}", place.among(&axis.value)?);
            }
        }
        Ok(words)
    }
}

/// A count that no run has is 0, so a misspelt name would pass for a finding if it were not checked.
fn term<'a>(evidence: &'a Evidence, label: &str, metric: &'a str) -> Result<Term<'a>> {
    let mut names: Vec<&str> = evidence.metric_names().into_iter().collect();
    names.extend(CAUSES.iter().map(|cause| cause.metric));
    let parts = || names.iter().filter_map(|name| name.split_once('@'));
    // A count may be 0 in one phase, such as that of a mode that no node has yet.
    let is_zero_in_a_phase = metric.split_once('@').is_some_and(|(count, phase)| {
        let is_cause = CAUSES.iter().any(|cause| cause.metric == count);
        (is_cause || parts().any(|each| each.0 == count)) && parts().any(|each| each.1 == phase)
    });
    let metric = match is_zero_in_a_phase {
        true => metric,
        false => choose(metric, &names, "metric")?,
    };
    Ok((evidence.study.protocol_labelled(label)?, metric))
}
