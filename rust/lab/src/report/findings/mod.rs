//! What the runs show and what they cannot tell apart, in a few sentences for the page and the
//! terminal. [`crate::statistics::Standing`] gives the verdicts, and this only words them.

mod baseline;
mod contest;
mod leader;

use self::contest::Contest;
use super::words::{grouped, listed, named};
use crate::statistics::Results;

/// Up to so many, the main figure is told point by point.
const MOST_POINTS_IN_FULL: usize = 4;

pub struct Finding {
    /// Such as `Delivery`.
    pub subject: String,
    pub text: String,
}

pub struct Findings {
    pub items: Vec<Finding>,
    /// By what rule they were judged.
    pub basis: Option<String>,
}

pub fn findings(results: &Results) -> Findings {
    let mut figures = results.key_figures();
    let of_phases = results.phase_figures(&["delivery"]).into_iter();
    figures.extend(Vec::from_iter(of_phases.filter(|it| !figures.contains(it))));
    let contests = figures.iter().map(|metric| Contest::new(results, metric));
    let contests = Vec::from_iter(contests.filter(Contest::has_means));
    let delivery = contests.iter().find(|it| it.metric == "delivery");
    let (mut items, mut brief) = (Vec::new(), Vec::new());
    for (index, contest) in contests.iter().enumerate() {
        let points = contest.standings.len();
        if points == 1 || index == 0 && points <= MOST_POINTS_IN_FULL {
            items.extend((0..points).map(|point| Finding {
                subject: contest.subject.clone() + &results.at(point),
                text: leader::in_full(contest, point, delivery),
            }));
        } else if index == 0 {
            items.push(Finding {
                subject: contest.subject.clone(),
                text: leader::in_brief(contest, delivery),
            });
        } else {
            brief.push((leader::in_brief(contest, delivery), named(&contest.subject)));
        }
        if index == 0 {
            items.extend(baseline::findings(contest));
        }
    }
    items.extend(grouped(brief).into_iter().map(|(text, subjects)| Finding {
        subject: listed(subjects, "and"),
        text,
    }));
    let basis = (!items.is_empty() && results.study.protocols.len() > 1).then(|| basis(&contests));
    Findings { items, basis }
}

fn basis(contests: &[Contest]) -> String {
    let study = contests[0].results.study;
    if !contests.iter().any(Contest::has_intervals) {
        return "No difference has an interval, so none can be told from chance: that takes several runs that differ.".to_owned();
    }
    let count = study.protocols.len();
    let correction = match (count * (count - 1) / 2, study.point_count()) {
        (1, 1) => String::new(),
        (1, points) => format!("all {points} points"),
        (pairs, 1) => format!("all {pairs} pairs"),
        (pairs, points) => format!("all {pairs} pairs at all {points} points"),
    };
    let correction = match correction.is_empty() {
        true => correction,
        false => format!(
            " after Holm's correction over {correction}, since the leader was picked after the runs"
        ),
    };
    format!(
        "A difference counts here if its paired t-test holds at 5%{correction}. Each figure is judged by itself. Protocols that the runs cannot tell apart may still differ."
    )
}

#[cfg(test)]
mod tests;
