//! A paragraph of methods, from the parameters that the runs themselves report.
//!
//! Each topic gives a sentence for one protocol at one point, with `{name}` where a parameter
//! belongs. Sentences that differ only in swept values become one, which lists those values. If
//! several remain, each says whom it is about.

mod protocols;
mod statistics;
mod topics;
mod worlds;

use std::collections::BTreeSet;

use serde_json::Value;

use super::words::{grouped, listed, named, sentence};
use crate::plan::resolve::{FILE_FLAGS, TRACE_SETTINGS};
use crate::runs::metrics::Used;
use crate::statistics::Results;
use crate::study::Study;
use crate::study::settings::Scope;

pub use self::statistics::run_numbers;

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.as_f64().unwrap_or_default().to_string(),
        Value::Array(items) => listed(items.iter().map(text), "and"),
        other => other.to_string(),
    }
}

/// One protocol at one point.
struct Case<'a> {
    study: &'a Study,
    point: usize,
    protocol: usize,
    used: Used,
}

impl Case<'_> {
    /// Empty for a parameter that played no part.
    fn text(&self, name: &str) -> String {
        self.used.get(name).map(text).unwrap_or_default()
    }

    /// Whether it played a part, and is not what turns it off.
    fn is_on(&self, name: &str) -> bool {
        !["", "0", "false", "none"].contains(&self.text(name).as_str())
    }

    fn has(&self, name: &str) -> bool {
        self.used.contains_key(name)
    }

    /// As the study file has it.
    fn given(&self, key: &str) -> Option<&str> {
        Some(self.study.setting_at(self.point, self.protocol, key)?.value)
    }

    fn is_set_in(&self, scope: Scope, key: &str) -> bool {
        let setting = self.study.setting_at(self.point, self.protocol, key);
        setting.is_some_and(|setting| setting.scope == scope)
    }

    /// An attribute's name, such as `set.Profile`, is swept as `Profile`.
    fn is_swept(&self, name: &str) -> bool {
        let key = match name.split_once('.') {
            Some(("otherSet", attribute)) if !self.is_set_in(Scope::Swept, attribute) => {
                format!("other{attribute}")
            }
            Some(("set" | "otherSet", attribute)) => attribute.to_owned(),
            _ => name.to_owned(),
        };
        self.is_set_in(Scope::Swept, &key)
    }

    /// Whether one of ns-3's defaults was set whose name, after `ns3::`, begins so.
    fn sets_default(&self, start: &str) -> bool {
        let start = format!("ns3::{start}").to_lowercase();
        let mut names = self.used.keys();
        names.any(|name| name.to_lowercase().starts_with(&start))
    }

    /// Whether it is on, or is off only at this point of its sweep.
    fn counts(&self, name: &str) -> bool {
        self.is_on(name) || self.has(name) && self.is_swept(name)
    }

    /// The text, if all parameters in it played a part.
    fn known<'t>(&self, template: &'t str) -> &'t str {
        let mut is_known = true;
        fill(template, |name| {
            is_known &= self.has(name);
            String::new()
        });
        if is_known { template } else { "" }
    }

    /// The text, if a parameter turns on what it describes.
    fn when<'t>(&self, name: &str, template: &'t str) -> &'t str {
        if self.is_on(name) {
            self.known(template)
        } else {
            ""
        }
    }

    /// `a = {a}` for each parameter that is chosen, without `prefix` before its name.
    fn pairs(&self, prefix: &str, is_chosen: impl Fn(&str) -> bool) -> Vec<String> {
        let names = self
            .used
            .keys()
            .filter_map(|name| name.strip_prefix(prefix));
        let names = names.filter(|name| is_chosen(name));
        names
            .map(|name| format!("{name} = {{{prefix}{name}}}"))
            .collect()
    }
}

fn cases<'a>(results: &Results<'a>) -> Vec<Case<'a>> {
    let mut cases = Vec::new();
    for (point, protocol) in results.study.cells() {
        let cell = &results.cells[point][protocol];
        if !cell.runs.is_empty() {
            let mut case = Case {
                study: results.study,
                point,
                protocol,
                used: cell.parameters.clone(),
            };
            if results.study.script.is_none() {
                // A run knows its files only in their plain form.
                for name in FILE_FLAGS.into_iter().chain(TRACE_SETTINGS) {
                    let given = case.given(name).map(Value::from);
                    case.used
                        .extend(given.map(|value| (name.to_owned(), value)));
                }
                worlds::reword(&mut case);
                protocols::reword(&mut case);
                let arp = listed(cell.arp.iter().map(|arp| arp.text()), "or");
                case.used.insert("arp".to_owned(), arp.into());
            }
            cases.push(case);
        }
    }
    cases
}

fn fill(template: &str, mut value: impl FnMut(&str) -> String) -> String {
    let mut parts = template.split('{');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |filled, part| match part.split_once('}') {
        Some((name, after)) => filled + &value(name) + after,
        None => filled + part,
    })
}

/// Such as `For AODV, with nodes = 5 or 9, `. Nothing, if the group is all that there is.
fn scope(group: &[&Case], all: &[&Case], names_protocols: bool) -> String {
    let study = group[0].study;
    let mut parts = Vec::new();
    let protocols = |cases: &[&Case]| {
        cases
            .iter()
            .map(|case| case.protocol)
            .collect::<BTreeSet<_>>()
    };
    let labels = |protocols: &BTreeSet<usize>| {
        listed(
            protocols
                .iter()
                .map(|each| named(&study.protocols[*each].label)),
            "and",
        )
    };
    let inside = protocols(group);
    let outside = &protocols(all) - &inside;
    if names_protocols && !outside.is_empty() {
        parts.push(match outside.len() < inside.len() {
            true => format!("except for {}, ", labels(&outside)),
            false => format!("for {}, ", labels(&inside)),
        });
    }
    for (index, axis) in study.sweep.iter().enumerate() {
        let values = |cases: &[&Case]| {
            listed(
                cases.iter().map(|case| study.values_at(case.point)[index]),
                "or",
            )
        };
        if values(group) != values(all) {
            parts.push(format!("with {} = {}, ", axis.key, values(group)));
        }
    }
    parts.concat()
}

/// The clauses of one topic, each with its scope before it.
fn clauses(all: &[&Case], topic: &dyn Fn(&Case) -> String, names_protocols: bool) -> Vec<String> {
    let key = |case: &Case| {
        fill(&topic(case), |name| match case.is_swept(name) {
            true => "\0".to_owned(),
            false => case.text(name),
        })
    };
    let mut groups = grouped(all.iter().map(|case| (key(case), *case)));
    groups.retain(|(key, _)| !key.is_empty());
    let clause = |(_, group): &(String, Vec<&Case>)| {
        let values = |name: &str| listed(group.iter().map(|case| case.text(name)), "or");
        scope(group, all, names_protocols) + &fill(&topic(group[0]), values)
    };
    groups.iter().map(clause).collect()
}

fn versions(results: &Results) -> String {
    let ns3 = results
        .versions
        .iter()
        .filter_map(|(ns3, _)| Some(format!("ns-{}", ns3.as_ref()?)));
    let (ns3, ours) = (
        listed(ns3, "and"),
        listed(results.versions.iter().map(|(_, ours)| ours), "and"),
    );
    match results.study.script {
        None => format!("we simulated in {ns3}, with manet-compare of adaptive-manet {ours}"),
        Some(_) if ns3.is_empty() => format!("we ran the simulations with manet-lab {ours}"),
        Some(_) => format!("we simulated in {ns3}, and ran the simulations with manet-lab {ours}"),
    }
}

/// What a study with a precision asked for, and what came of it.
pub fn precision(results: &Results) -> Option<String> {
    let clauses = results.precision_clauses();
    let sentences: Vec<_> = clauses.iter().map(|clause| sentence(clause)).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// Nothing, if no run has a result.
pub fn paragraph(results: &Results) -> Option<String> {
    let cases = cases(results);
    let all: Vec<&Case> = cases.iter().collect();
    all.first()?;
    let mut parts = vec![versions(results), protocols::clause(&all)];
    if let Some(script) = &results.study.script {
        parts.extend(clauses(&all, &topics::script_flags, true));
        let mut flows = results
            .cells
            .iter()
            .flatten()
            .flat_map(|cell| cell.flows.values());
        parts.extend(
            flows
                .any(|flows| !flows.is_empty())
                .then(|| results.script_runs.method(script)),
        );
        parts.extend(script.method_of_rows());
    } else {
        parts.extend(
            topics::ALL
                .iter()
                .flat_map(|topic| clauses(&all, topic, true)),
        );
        if results.metric_names().contains("throughput_kbps") {
            parts.extend(clauses(&all, &topics::throughput, true));
        }
        parts.extend(worlds::measures(results));
    }
    parts.extend(statistics::clauses(results));
    let sentences: Vec<_> = parts.iter().map(|clause| sentence(clause)).collect();
    Some(sentences.join(" "))
}
