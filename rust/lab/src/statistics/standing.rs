//! Which protocol leads in a figure, and how far the runs bear that out.
//!
//! Who leads, and where, is picked after the runs are seen, so any pair at any point might have been
//! the one to be judged. A verdict therefore rests on Holm's correction over all of those.

use std::collections::BTreeMap;

use super::{Estimate, Results, holm};

/// What the runs show of one protocol against another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// It lies further toward the end that leads.
    Ahead,
    /// The other does.
    Behind,
    /// The interval excludes 0, but among so many comparisons that may be chance.
    Doubtful,
    /// The interval holds 0.
    Open,
    /// Both gave the same in every run.
    Same,
    /// They differed by the same amount in every run, which gives no interval.
    Constant,
    /// Too few runs are paired for an interval.
    Unknown,
}

/// The protocols at one point, in one figure.
pub struct Standing {
    /// By protocol.
    pub means: Vec<Option<Estimate>>,
    /// As `differences[protocol][subtracted]`.
    pub differences: Vec<Vec<Option<Estimate>>>,
    /// The corrected p-values, by the later and the earlier protocol of a pair.
    tests: BTreeMap<[usize; 2], f64>,
    /// 1 if the highest leads, and -1 if the lowest does.
    sign: f64,
}

impl Standing {
    /// Of `one` against `other`.
    pub fn verdict(&self, one: usize, other: usize) -> Verdict {
        let Some(difference) = self.differences[one][other] else {
            return Verdict::Unknown;
        };
        let p = self.tests.get(&[one.max(other), one.min(other)]);
        let is_real = p.is_some_and(|p| *p < 0.05);
        match difference.margin() {
            None => Verdict::Unknown,
            Some(0.0) if difference.mean == 0.0 => Verdict::Same,
            Some(0.0) => Verdict::Constant,
            Some(margin) if difference.mean.abs() <= margin => Verdict::Open,
            Some(_) if !is_real => Verdict::Doubtful,
            Some(_) if self.sign * difference.mean > 0.0 => Verdict::Ahead,
            Some(_) => Verdict::Behind,
        }
    }

    /// Whether it would be ahead, were this the only comparison, and is not.
    pub fn seems_ahead(&self, one: usize, other: usize) -> bool {
        let leans = self.differences[one][other].is_some_and(|it| self.sign * it.mean > 0.0);
        leans && self.verdict(one, other) == Verdict::Doubtful
    }

    /// Those of some protocols that have a mean, from the leading one down.
    ///
    /// A mean that lacks its hard runs may be the best while the paired runs show another protocol
    /// ahead. Such a one does not come first.
    pub fn order(&self, protocols: &[usize]) -> Vec<usize> {
        let score = |it: &usize| Some(self.sign * self.means[*it]?.mean);
        let mut order = Vec::from_iter(protocols.iter().copied().filter(|it| score(it).is_some()));
        order.sort_by(|a, b| score(b).partial_cmp(&score(a)).unwrap_or(a.cmp(b)));
        let is_unbeaten =
            |one: &usize| (order.iter()).all(|it| self.verdict(*one, *it) != Verdict::Behind);
        if let Some(first) = order.iter().position(is_unbeaten) {
            order[..=first].rotate_right(1);
        }
        order
    }
}

impl Results<'_> {
    /// At each point, with the end leading that [`Results::sense`] names.
    pub fn standings(&self, metric: &str) -> Vec<Standing> {
        let (count, is_rising) = (self.study.protocols.len(), self.sense(metric).is_rising);
        let standing = |point: usize| {
            let differences = self.differences(point, metric);
            let pairs = (0..count).flat_map(|one| (0..one).map(move |other| [one, other]));
            let test =
                |[one, other]: [usize; 2]| Some(([one, other], differences[one][other]?.p()?));
            Standing {
                means: (0..count).map(|it| self.mean(point, it, metric)).collect(),
                tests: pairs.filter_map(test).collect(),
                differences,
                sign: if is_rising { 1.0 } else { -1.0 },
            }
        };
        let mut standings = Vec::from_iter((0..self.cells.len()).map(standing));
        holm::correct(standings.iter_mut().flat_map(|it| it.tests.values_mut()));
        standings
    }
}
