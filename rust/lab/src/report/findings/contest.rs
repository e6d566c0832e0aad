//! One figure at all points, and the words for its protocols, places and numbers.

use crate::report::counts;
use crate::report::words::{listed, named};
use crate::statistics::{Estimate, Results, Sense, Standing, split_unit};

/// Beyond so many, points are counted and not named.
const MOST_NAMED_POINTS: usize = 6;

pub struct Contest<'a> {
    pub results: &'a Results<'a>,
    pub metric: &'a str,
    /// Its title, without the unit.
    pub subject: String,
    unit: Option<String>,
    pub sense: Sense,
    /// By point.
    pub standings: Vec<Standing>,
    /// All but the oracle, which is a reference, unless that leaves nothing to compare.
    pub rivals: Vec<usize>,
}

impl<'a> Contest<'a> {
    pub fn new(results: &'a Results<'a>, metric: &'a str) -> Self {
        let (title, protocols) = (results.title(metric), &results.study.protocols);
        let (subject, unit) = split_unit(&title);
        let mut rivals =
            Vec::from_iter((0..protocols.len()).filter(|it| !protocols[*it].is_oracle()));
        if rivals.len() < 2 {
            rivals = Vec::from_iter(0..protocols.len());
        }
        Self {
            results,
            metric,
            subject: subject.to_owned(),
            unit: unit.map(str::to_owned),
            sense: results.sense(metric),
            standings: results.standings(metric),
            rivals,
        }
    }

    pub fn has_means(&self) -> bool {
        (self.standings.iter()).any(|it| it.means.iter().any(Option::is_some))
    }

    pub fn has_intervals(&self) -> bool {
        let mut all = (self.standings.iter()).flat_map(|it| it.differences.iter().flatten());
        all.any(|it| it.and_then(|it| it.margin()).is_some())
    }

    /// What follows a count of the rivals, if the oracle is not among them.
    pub fn aside(&self) -> &'static str {
        match self.rivals.len() < self.results.study.protocols.len() {
            true => " (the oracle aside)",
            false => "",
        }
    }

    pub fn name(&self, protocol: usize) -> String {
        named(&self.results.study.protocols[protocol].label)
    }

    /// Such as ` (n=2)`, if a pair's differences at some points lack runs.
    pub fn mark(&self, points: &[usize], one: usize, other: usize) -> String {
        let count = |point: &usize| {
            let planned = self.results.sizes[*point].planned;
            let difference = self.standings[*point].differences[one][other];
            difference.map_or((0, planned), |it| (it.runs, it.planned))
        };
        counts::range_mark(points.iter().map(count))
    }

    /// The word for the end of the scale that leads.
    pub fn extreme(&self) -> &'static str {
        if self.sense.is_rising {
            "highest"
        } else {
            "lowest"
        }
    }

    /// The words for being ahead, and behind.
    pub fn comparatives(&self) -> [&'static str; 2] {
        match (self.sense.is_merit, self.sense.is_rising) {
            (true, _) => ["better", "worse"],
            (false, true) => ["higher", "lower"],
            (false, false) => ["lower", "higher"],
        }
    }

    /// Such as `99.4%`.
    pub fn mean(&self, mean: &Estimate) -> String {
        let unit = match self.unit.as_deref() {
            Some("%") => "%".to_owned(),
            unit => unit.map_or(String::new(), |unit| format!(" {unit}")),
        };
        format!("{}{unit}{}", mean.mean_text(), counts::mark(mean))
    }

    /// Such as `+1.8 ± 0.6 points`.
    pub fn difference(&self, difference: &Estimate) -> String {
        let unit = match self.unit.as_deref() {
            Some("%") => " points".to_owned(),
            unit => unit.map_or(String::new(), |unit| format!(" {unit}")),
        };
        format!(
            "{}{unit}{}",
            difference.signed_text(),
            counts::mark(difference)
        )
    }

    /// Such as ` at speed = 5 and 10`. Empty without a sweep.
    pub fn at(&self, points: &[usize]) -> String {
        let (study, all) = (self.results.study, self.standings.len());
        match (&study.sweep[..], points.len()) {
            (_, 1) => self.results.at(points[0]),
            (_, count) if count == all => " at every point".to_owned(),
            ([axis], ..=MOST_NAMED_POINTS) => {
                let values = points.iter().map(|it| named(&axis.value[*it]));
                format!(" at {} = {}", axis.key, listed(values, "and"))
            }
            (_, 2) => format!(
                "{} and{}",
                self.results.at(points[0]),
                self.results.at(points[1])
            ),
            (_, count) => format!(" at {count} of the {all} points"),
        }
    }
}
