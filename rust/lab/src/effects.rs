//! Which settings of a study act, by what the simulator says of each combination.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};

use crate::study::{Entry, Study};

const NO_EFFECT: &str = " has no effect";

/// What a warning of the simulator's says has no effect, and the rest of its sentence.
pub fn idle_in(warning: &str) -> Option<(&str, &str)> {
    let (subject, reason) = warning.split_once(NO_EFFECT)?;
    Some((subject.trim_start_matches("--"), reason))
}

#[derive(Default)]
struct Effect {
    /// The points at which it acts for some protocol.
    points: BTreeSet<usize>,
    /// Why it does not act somewhere.
    reason: Option<String>,
}

/// Each setting, by its line and key.
#[derive(Default)]
pub struct Effects(BTreeMap<(usize, String), Effect>);

impl Effects {
    /// A protocol got the setting at a point, where it acts unless there is a reason.
    pub fn note(&mut self, entry: &Entry<String>, point: usize, reason: Option<&str>) {
        let effect = self.0.entry((entry.line, entry.key.clone())).or_default();
        match reason {
            Some(reason) => effect.reason = Some(reason.to_owned()),
            None => effect.points.extend([point]),
        }
    }

    /// The warnings. A swept setting is an error if it cannot make two points differ.
    pub fn judge(mut self, study: &Study) -> Result<Vec<String>> {
        const OVERRULED: &str = ", since each protocol has a value of its own, or lacks it";
        let mut warnings = Vec::new();
        for (place, axis) in study.sweep.iter().enumerate() {
            let effect = self
                .0
                .remove(&(axis.line, axis.key.clone()))
                .unwrap_or_default();
            let value_at = |point: &usize| study.values_at(*point)[place];
            let values: BTreeSet<_> = effect.points.iter().map(value_at).collect();
            let (key, line) = (&axis.key, study.place(axis.line));
            let reason = effect.reason.as_deref().unwrap_or(OVERRULED);
            if values.len() < axis.value.len().min(2) {
                bail!("{line}: {key}{NO_EFFECT} here{reason}; its points would all be alike");
            }
            if let Some(point) = (0..study.point_count()).find(|at| !effect.points.contains(at)) {
                let values = study.values_at(point).join(", ");
                warnings.push(format!(
                    "{line}: {key}{NO_EFFECT} at some points, such as {values}{reason}"
                ));
            }
        }
        for entry in &study.settings {
            self.0.entry((entry.line, entry.key.clone())).or_default();
        }
        for ((line, key), effect) in self.0 {
            if effect.points.is_empty() {
                let reason = effect.reason.as_deref().unwrap_or(OVERRULED);
                warnings.push(format!(
                    "{}: {key}{NO_EFFECT} here{reason}",
                    study.place(line)
                ));
            }
        }
        Ok(warnings)
    }
}
