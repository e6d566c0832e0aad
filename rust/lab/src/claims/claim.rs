//! One claim as a figure of each run, and the verdict on that figure's interval.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::condition::{Condition, End};
use super::evidence::Evidence;
use crate::stats::Estimate;
use crate::text::choose;

/// `validation/README.md` explains the keys.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub text: String,
    metric: String,
    of: String,
    minus: Option<String>,
    minus_metric: Option<String>,
    #[serde(default)]
    percent: bool,
    #[serde(default)]
    at: BTreeMap<String, End>,
    growth: Option<String>,
    above: Option<f64>,
    below: Option<f64>,
    pub cause: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Holds,
    Fails,
    Undecided,
}

impl Verdict {
    pub fn text(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "does not hold",
            Self::Undecided => "undecided",
        }
    }

    fn on(estimate: &Estimate, [least, most]: [f64; 2]) -> Self {
        match estimate.interval() {
            Some([low, high]) if least < low && high < most => Self::Holds,
            Some([low, high]) if high <= least || most <= low => Self::Fails,
            _ => Self::Undecided,
        }
    }
}

pub struct Finding {
    /// What was measured, in words.
    pub measure: String,
    pub figure: String,
    pub needed: String,
    pub verdict: Verdict,
}

/// A protocol's index and a metric.
type Term<'a> = (usize, &'a str);

impl Claim {
    pub fn judge(&self, evidence: &Evidence, condition: &Condition) -> Result<Finding> {
        let study = &evidence.study;
        let axes: Vec<&str> = study.sweep.iter().map(|axis| axis.key.as_str()).collect();
        for key in self.at.keys().chain(&self.growth) {
            ensure!(
                choose(key, &axes, "swept key")? == key,
                "{key} is spelt otherwise in the study"
            );
        }
        let first = term(evidence, &self.of, &self.metric)?;
        let second = (self.minus.is_some() || self.minus_metric.is_some())
            .then(|| {
                term(
                    evidence,
                    self.minus.as_ref().unwrap_or(&self.of),
                    self.minus_metric.as_ref().unwrap_or(&self.metric),
                )
            })
            .transpose()?;
        ensure!(
            second.is_some() || self.growth.is_some() || !self.percent,
            "percent needs something to subtract"
        );

        let mean_at = |end: End, run: u32| {
            let points = self.points(evidence, condition, end);
            let values = points
                .iter()
                .map(|&point| self.value(evidence, point, run, first, second));
            Some(values.sum::<Option<f64>>()? / points.len() as f64)
        };
        let figure_of = |&run: &u32| match self.growth {
            Some(_) if self.percent && second.is_none() => {
                Some(100.0 * (mean_at(End::Last, run)? / mean_at(End::First, run)? - 1.0))
                    .filter(|change| change.is_finite())
            }
            Some(_) => Some(mean_at(End::Last, run)? - mean_at(End::First, run)?),
            None => mean_at(End::First, run),
        };
        let values: Option<Vec<f64>> = study.runs.iter().map(figure_of).collect();
        let estimate = values
            .and_then(Estimate::of)
            .context("a run lacks the figure, or its twin met other traffic")?;
        let range = [
            self.above.unwrap_or(f64::MIN),
            self.below.unwrap_or(f64::MAX),
        ];
        Ok(Finding {
            measure: self.measure(evidence, first, second),
            figure: if second.is_some() || self.growth.is_some() {
                estimate.signed_text()
            } else {
                estimate.text()
            },
            needed: match (self.above, self.below) {
                (Some(least), Some(most)) => format!("{least} to {most}"),
                (Some(least), None) => format!("above {least}"),
                (None, Some(most)) => format!("below {most}"),
                (None, None) => bail!("it needs above or below"),
            },
            verdict: Verdict::on(&estimate, range),
        })
    }

    /// The points that `at` and the condition allow, with the key of `growth` at one end.
    fn points(&self, evidence: &Evidence, condition: &Condition, growth_end: End) -> Vec<usize> {
        let study = &evidence.study;
        let allows = |point: &usize| {
            study
                .sweep
                .iter()
                .zip(study.values_at(*point))
                .all(|(axis, value)| {
                    let end = if self.growth.as_ref() == Some(&axis.key) {
                        Some(&growth_end)
                    } else {
                        self.at.get(&axis.key).or(condition.ends.get(&axis.key))
                    };
                    end.is_none_or(|end| value == end.of(&axis.value))
                })
        };
        (0..study.point_count()).filter(allows).collect()
    }

    fn value(
        &self,
        evidence: &Evidence,
        point: usize,
        run: u32,
        first: Term,
        second: Option<Term>,
    ) -> Option<f64> {
        let run_of = |protocol: usize| &evidence.cells[point][protocol].runs[&run];
        let own = run_of(first.0).value(first.1)?;
        let Some((protocol, metric)) = second else {
            return Some(own);
        };
        let other = run_of(protocol).value(metric)?;
        let difference = if self.percent {
            100.0 * (own - other) / other
        } else {
            own - other
        };
        (run_of(protocol).fingerprint == run_of(first.0).fingerprint && difference.is_finite())
            .then_some(difference)
    }

    fn measure(&self, evidence: &Evidence, first: Term, second: Option<Term>) -> String {
        let study = &evidence.study;
        let label = |term: Term| &study.protocols[term.0].label;
        let mut words = format!("`{}` of {}", first.1, label(first));
        if let Some(second) = second {
            words += &match (second.0 == first.0, second.1 == first.1) {
                (true, _) => format!(" minus its `{}`", second.1),
                (_, true) => format!(" minus {}", label(second)),
                _ => format!(" minus `{}` of {}", second.1, label(second)),
            };
        }
        if self.percent {
            words += if second.is_some() {
                ", in % of the latter"
            } else {
                ", in %"
            };
        }
        for axis in &study.sweep {
            let [key, from, to] = [
                &axis.key,
                End::First.of(&axis.value),
                End::Last.of(&axis.value),
            ];
            if self.growth.as_deref() == Some(key) {
                words += &format!("; its change from {key} {from} to {to}");
            } else if let Some(end) = self.at.get(key) {
                words += &format!("; at {key} {}", end.of(&axis.value));
            }
        }
        words
    }
}

/// A count that no run has is 0, so a misspelt name would pass for a finding if it were not checked.
fn term<'a>(evidence: &'a Evidence, label: &str, metric: &'a str) -> Result<Term<'a>> {
    let names: Vec<&str> = evidence
        .cells
        .iter()
        .flatten()
        .flat_map(|cell| cell.metric_names())
        .collect();
    let parts = || names.iter().filter_map(|name| name.split_once('@'));
    // A count may be 0 in one phase, such as that of a mode that no node has yet.
    let is_zero_in_a_phase = metric.split_once('@').is_some_and(|(count, phase)| {
        parts().any(|each| each.0 == count) && parts().any(|each| each.1 == phase)
    });
    let metric = match is_zero_in_a_phase {
        true => metric,
        false => choose(metric, &names, "metric")?,
    };
    Ok((evidence.study.protocol_labelled(label)?, metric))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_needs_the_whole_interval_on_one_side() {
        let on = |mean, margin, range| {
            Verdict::on(
                &Estimate {
                    runs: 5,
                    mean,
                    margin,
                },
                range,
            )
        };
        assert_eq!(on(3.0, Some(2.0), [0.0, f64::MAX]), Verdict::Holds);
        assert_eq!(on(3.0, Some(4.0), [0.0, f64::MAX]), Verdict::Undecided);
        assert_eq!(on(-3.0, Some(2.0), [0.0, f64::MAX]), Verdict::Fails);
        assert_eq!(on(0.0, Some(0.0), [0.0, f64::MAX]), Verdict::Fails);
        assert_eq!(on(3.0, Some(2.0), [0.0, 4.0]), Verdict::Undecided);
        assert_eq!(on(7.0, Some(2.0), [0.0, 4.0]), Verdict::Fails);
        assert_eq!(on(3.0, None, [0.0, 4.0]), Verdict::Undecided);
    }
}
