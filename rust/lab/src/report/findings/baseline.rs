//! How the others stand against the study's baseline, and the leader against the oracle.

use std::cmp::Reverse;

use super::Finding;
use super::contest::Contest;
use crate::report::words::{grouped, listed};
use crate::statistics::Verdict;

pub fn findings(contest: &Contest) -> Vec<Finding> {
    let study = contest.results.study;
    let mut findings = Vec::new();
    let mut add = |reference: usize, protocols: &[usize]| {
        findings.push(Finding {
            subject: format!("{} against {}", contest.subject, contest.name(reference)),
            text: against(contest, reference, protocols),
        });
    };
    if !contest.has_intervals() {
        return findings;
    }
    let others = contest.rivals.iter().copied();
    let others = Vec::from_iter(others.filter(|it| *it != study.baseline));
    // Of two, the leader's finding has said it all.
    if others.len() > 1 {
        add(study.baseline, &others);
    }
    let is_aside = |it: &usize| !contest.rivals.contains(it) && *it != study.baseline;
    if let Some(oracle) = (0..study.protocols.len()).find(is_aside) {
        add(oracle, &contest.rivals);
    }
    findings
}

/// How one protocol stands against the reference, over all points.
#[derive(PartialEq)]
enum Fate {
    /// The points at which it is ahead, and those at which it is behind. There is at least one.
    Differs([Vec<usize>; 2]),
    /// One of the verdicts that claim nothing.
    Undecided(Verdict),
}

fn fate(contest: &Contest, protocol: usize, reference: usize) -> Fate {
    let verdicts = (contest.standings.iter()).map(|it| it.verdict(protocol, reference));
    let verdicts = Vec::from_iter(verdicts);
    let with = |wanted| Vec::from_iter((0..verdicts.len()).filter(|it| verdicts[*it] == wanted));
    let sides = [Verdict::Ahead, Verdict::Behind].map(with);
    if !sides.concat().is_empty() {
        return Fate::Differs(sides);
    }
    Fate::Undecided(match verdicts[0] {
        _ if verdicts.contains(&Verdict::Doubtful) => Verdict::Doubtful,
        first if verdicts.iter().all(|it| *it == first) => first,
        _ => Verdict::Open,
    })
}

/// One sentence for each set of protocols that fare alike.
fn against(contest: &Contest, reference: usize, protocols: &[usize]) -> String {
    let all = Vec::from_iter(0..contest.standings.len());
    let mut groups = grouped(
        protocols
            .iter()
            .map(|it| (fate(contest, *it, reference), *it)),
    );
    groups.sort_by_key(|(fate, _)| match fate {
        Fate::Differs([ahead, _]) => (false, Reverse(ahead.len())),
        Fate::Undecided(_) => (true, Reverse(0)),
    });
    let sentence = |(fate, group): &(Fate, Vec<usize>)| {
        let name = |it: &usize| contest.name(*it) + &contest.mark(&all, *it, reference);
        let names = listed(group.iter().map(name), "and");
        let verb = if group.len() > 1 { "are" } else { "is" };
        match fate {
            Fate::Differs(sides) => format!("{names} {verb} {}.", where_it_differs(contest, sides)),
            Fate::Undecided(Verdict::Same) => format!("{names} gave the same in every run."),
            Fate::Undecided(Verdict::Constant) => {
                format!("{names} differed by the same in every run, which gives no interval.")
            }
            Fate::Undecided(Verdict::Unknown) => format!("There is no interval for {names}."),
            Fate::Undecided(Verdict::Doubtful) => {
                format!("For {names}, the gap may be chance, among so many comparisons.")
            }
            Fate::Undecided(_) => format!("{names} {verb} not shown to differ."),
        }
    };
    Vec::from_iter(groups.iter().map(sentence)).join(" ")
}

/// Such as `better at speed = 1, and not shown to differ elsewhere`.
fn where_it_differs(contest: &Contest, sides: &[Vec<usize>; 2]) -> String {
    let words = sides.iter().zip(contest.comparatives());
    let words = words.filter(|(points, _)| !points.is_empty());
    let mut parts =
        Vec::from_iter(words.map(|(points, word)| word.to_owned() + &contest.at(points)));
    let is_partial = sides.concat().len() < contest.standings.len();
    parts.extend(is_partial.then(|| "not shown to differ elsewhere".to_owned()));
    parts.join(", and ")
}
