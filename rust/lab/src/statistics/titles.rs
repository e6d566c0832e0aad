//! What a report calls its figures.

use std::collections::BTreeSet;

use manet_traces::text::{hint, spelt};

use super::{Cause, Results};
use crate::description::DESCRIPTION;
use crate::runs::metrics::{self, FIRST_DEAD, ROLE};
use crate::runs::script::is_called;

/// The words of a title, and its unit if it has one.
pub fn split_unit(title: &str) -> (&str, Option<&str>) {
    (title.rsplit_once(", ")).map_or((title, None), |(words, unit)| (words, Some(unit)))
}

/// Such as `mode 2` for `role.ModeChanged=2`.
pub fn role_in_words(metric: &str) -> Option<String> {
    let (trace, value) = metric.strip_prefix(ROLE)?.split_once('=')?;
    let kind = trace.strip_suffix("Changed").filter(|it| !it.is_empty());
    Some(format!("{} {value}", kind.unwrap_or(trace).to_lowercase()))
}

fn usual_title(name: &str) -> String {
    match (Cause::of(name), role_in_words(name)) {
        (Some(cause), _) => format!("{}, %", cause.title),
        (_, Some(role)) => format!("Nodes that changed to {role}"),
        _ => metrics::title(name),
    }
}

impl Results<'_> {
    /// Whether a script named the figure, so that nothing is known of its unit or its range.
    pub fn is_own(&self, name: &str) -> bool {
        self.own_figures.iter().any(|own| own == name)
    }

    /// What the study calls a figure or a swept key, if it says.
    pub fn given_title(&self, name: &str) -> Option<String> {
        let titles = &self.study.titles;
        spelt(name, titles.keys().map(String::as_str)).map(|key| titles[key].clone())
    }

    /// What a swept key's axis says. A script's flags and all attributes keep their names.
    pub(crate) fn flag_title(&self, key: &str) -> String {
        let usual = match DESCRIPTION.flag(key) {
            _ if self.study.script.is_some() => key.to_owned(),
            Some(flag) => flag.title.with_unit(),
            // manet-lab applies it to the trace, so the simulator knows nothing of it.
            None if key.eq_ignore_ascii_case("movementOffset") => "Offset into the trace, s".into(),
            None => key.to_owned(),
        };
        self.given_title(key).unwrap_or(usual)
    }

    /// What a figure's axis says.
    pub fn title(&self, name: &str) -> String {
        if let Some((name, phase)) = name.split_once('@').filter(|_| self.study.script.is_none()) {
            return match split_unit(&self.title(name)) {
                (words, Some(unit)) => format!("{words} ({phase}), {unit}"),
                (words, None) => format!("{words} ({phase})"),
            };
        }
        let title = self
            .given_title(name)
            .unwrap_or_else(|| match self.is_own(name) {
                true => name.to_owned(),
                false if name == FIRST_DEAD && self.has_survivors() => {
                    "First dead node or end of run, s".to_owned()
                }
                false => usual_title(name),
            });
        self.script_runs.qualified(name, title)
    }

    /// A warning for each name in the study that is neither a figure nor swept.
    pub(super) fn unknown_names(&self) -> Vec<String> {
        let mut known = self.metric_names();
        if known.is_empty() {
            return Vec::new();
        }
        let series = (self.cells.iter().flatten()).flat_map(|cell| cell.series.keys());
        known.extend(series.map(String::as_str));
        known.extend(self.study.sweep.iter().map(|axis| axis.key.as_str()));
        let figures = self.study.script.iter().flat_map(|script| &script.figures);
        let ranges = (self.study.script.iter()).flat_map(|script| script.ranges.keys());
        let is_idle = |key: &&String| !self.own_figures.iter().any(|own| is_called(own, key));
        let named = BTreeSet::from_iter(
            figures
                .chain(ranges.filter(is_idle))
                .chain(&self.study.figures)
                .chain(self.study.titles.keys()),
        );
        let known = || known.iter().copied();
        let warning = |name: &String| {
            let hint = hint(name, known());
            format!("The study names the figure {name}, which no run gave{hint}.")
        };
        let unknown = (named.into_iter()).filter(|name| spelt(name, known()).is_none());
        unknown.map(warning).collect()
    }
}
