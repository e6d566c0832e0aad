//! What Augur aims at, and in which networks it falls short.

use anyhow::{Context, Result};
use manet_drawn::large::Kind;

use super::{League, ORACLE, Round, markdown, median};
use crate::number::signed_digits;

/// A network that was drawn to be full is so only if the oracle loses more than this, in points.
const LEAST_LOSS: f64 = 5.0;
/// A rival counts for bytes only if it delivers at most this much less, in points.
const NEAR: f64 = 3.0;
/// The upper ends of the classes of delivery below the best, in points.
const CLASSES: [f64; 4] = [1.0, 3.0, 10.0, 100.0];
const WORST_SHOWN: usize = 5;

/// Augur against the others.
pub(super) struct Standing<'a> {
    league: &'a League<'a>,
    augur: usize,
    oracle: usize,
}

#[derive(Clone, Copy)]
enum Bound {
    AtMost(f64),
    AtLeast(f64),
}

/// What is measured, in the networks that it is for, and what it should be.
type Aim = (&'static str, fn(&Standing, &Round) -> Option<f64>, Bound);

const AIMS: [Aim; 8] = [
    (
        "Delivery below the best, points",
        |it, round| round.delivery_below_best(it.augur),
        Bound::AtMost(1.0),
    ),
    (
        "Control bytes over those of the leanest that delivers within 3 points",
        |it, round| it.bytes_over_leanest(round),
        Bound::AtMost(1.0),
    ),
    (
        "Full air: delivery minus the oracle's, points",
        |it, round| it.minus_oracle(it.if_full(round)?, "delivery"),
        Bound::AtLeast(5.0),
    ),
    (
        "Full air: throughput over the oracle's",
        |it, round| it.over_oracle(it.if_full(round)?, "throughput_kbps"),
        Bound::AtLeast(1.0),
    ),
    (
        "Full air: fairness minus the oracle's",
        |it, round| it.minus_oracle(it.if_full(round)?, "fairness"),
        Bound::AtLeast(0.0),
    ),
    (
        "Bulk TCP: throughput over the oracle's",
        |it, round| (it.over_oracle(round, "throughput_kbps")).filter(|_| round.kind == Kind::Bulk),
        Bound::AtLeast(0.98),
    ),
    (
        "Connected and not full: transmissions over the oracle's",
        |it, round| it.over_oracle(it.if_easy(round)?, "transmissions_per_delivered"),
        Bound::AtMost(1.2),
    ),
    (
        "Connected and not full: p95 delay over the greater of 20 ms and twice the oracle's",
        |it, round| {
            let allowed = (2.0 * it.if_easy(round)?.figure(it.oracle, "delay_p95_ms")?).max(20.0);
            // A run that failed has no figure. One that delivered nothing has missed the aim.
            round.figure(it.augur, "delivery")?;
            let delay = round.figure(it.augur, "delay_p95_ms");
            Some(delay.unwrap_or(f64::INFINITY) / allowed)
        },
        Bound::AtMost(1.0),
    ),
];

impl League<'_> {
    pub(super) fn augur(&self) -> Result<Standing<'_>> {
        let place = |name| (self.place_of(name)).with_context(|| format!("it needs {name}"));
        Ok(Standing {
            league: self,
            augur: place("augur")?,
            oracle: place(ORACLE)?,
        })
    }
}

impl Standing<'_> {
    fn minus_oracle(&self, round: &Round, metric: &str) -> Option<f64> {
        Some(round.figure(self.augur, metric)? - round.figure(self.oracle, metric)?)
    }

    fn over_oracle(&self, round: &Round, metric: &str) -> Option<f64> {
        let theirs = round.figure(self.oracle, metric).filter(|it| *it > 0.0)?;
        Some(round.figure(self.augur, metric)? / theirs)
    }

    fn if_full<'a>(&self, round: &'a Round) -> Option<&'a Round<'a>> {
        let loss = 100.0 - round.figure(self.oracle, "delivery")?;
        (round.kind == Kind::Full && loss > LEAST_LOSS).then_some(round)
    }

    fn if_easy<'a>(&self, round: &'a Round) -> Option<&'a Round<'a>> {
        let is_connected = round.figure(self.oracle, "path_existed")? == 100.0;
        (is_connected && round.kind != Kind::Bulk && self.if_full(round).is_none()).then_some(round)
    }

    /// None where no rival comes near.
    fn bytes_over_leanest(&self, round: &Round) -> Option<f64> {
        let least = round.delivery_below_best(self.augur)? + NEAR;
        let rivals = (0..round.runs.len()).filter(|it| ![self.augur, self.oracle].contains(it));
        let near = rivals.filter(|it| round.delivery_below_best(*it).is_some_and(|it| it <= least));
        let bytes = near.filter_map(|rival| round.figure(rival, "control_kb"));
        Some(round.figure(self.augur, "control_kb")? / bytes.reduce(f64::min)?)
    }

    /// With its networks, the worst first.
    fn measured(&self, (_, measure, bound): Aim) -> Vec<(f64, &Round<'_>)> {
        let rounds = self.league.rounds.iter();
        let mut all = Vec::from_iter(rounds.filter_map(|it| Some((measure(self, it)?, it))));
        all.sort_by(|a, b| match bound {
            Bound::AtMost(_) => b.0.total_cmp(&a.0),
            Bound::AtLeast(_) => a.0.total_cmp(&b.0),
        });
        all
    }

    pub fn aims(&self) -> String {
        let row = |aim @ (title, _, bound): Aim| {
            let all = self.measured(aim);
            let values = Vec::from_iter(all.iter().map(|(value, _)| *value));
            let (aimed, range) = match bound {
                Bound::AtMost(most) => (format!("at most {most}"), f64::MIN..=most),
                Bound::AtLeast(least) => (format!("at least {least}"), least..=f64::MAX),
            };
            let met = values.iter().filter(|it| range.contains(it)).count();
            let (worst, round) = all.first()?;
            Some(vec![
                title.to_owned(),
                aimed,
                format!("{met} of {}", values.len()),
                signed_digits(values.iter().sum::<f64>() / values.len() as f64, 2),
                signed_digits(median(&values)?, 2),
                format!("{}, in network {}", signed_digits(*worst, 2), round.number),
            ])
        };
        let headings = ["", "Aim", "Met in", "Mean", "Median", "Worst"];
        let rows = AIMS.into_iter().filter_map(row);
        markdown(headings.map(String::from).into(), rows)
    }

    /// How many networks of each kind fall into each class of delivery below the best.
    pub fn gaps(&self) -> String {
        let all = self.measured(AIMS[0]);
        let row = |(kind, name): (Kind, &str)| {
            let mut counts = [0; CLASSES.len()];
            for (gap, _) in all.iter().filter(|(_, round)| round.kind == kind) {
                counts[CLASSES.partition_point(|end| end < gap)] += 1;
            }
            let cells = [name.to_owned()].into_iter();
            (counts != [0; CLASSES.len()])
                .then(|| cells.chain(counts.map(|it| it.to_string())).collect())
        };
        let headings = ["Points below the best", "Up to 1", "To 3", "To 10", "More"];
        let rows = Kind::ALL.into_iter().filter_map(row);
        markdown(headings.map(String::from).into(), rows)
    }

    /// The networks in which its delivery is furthest below the best.
    pub fn worst(&self) -> String {
        let row = |(_, round): (f64, &Round)| {
            let (best, _) = round.best("delivery")?;
            let figures = |protocol| {
                let [delivery, delay] =
                    ["delivery", "delay_p95_ms"].map(|it| round.figure(protocol, it));
                let delay = delay.map(|it| format!(", {} ms", signed_digits(it, 0)));
                Some(format!(
                    "{}%{}",
                    signed_digits(delivery?, 1),
                    delay.unwrap_or_default()
                ))
            };
            let is_telling = |flag: &&str| {
                let name = flag.split('=').next().unwrap_or_default();
                [
                    "standard",
                    "loss",
                    "manager",
                    "rate",
                    "mcs",
                    "rts",
                    "nodes",
                    "sink",
                    "transport",
                ]
                .contains(&name)
            };
            let flags = round.flags.iter().map(|it| it.trim_start_matches('-'));
            Some(vec![
                format!("{}, {}", round.number, round.kind.name()),
                figures(self.augur)?,
                figures(self.oracle)?,
                format!("{}: {}", self.league.protocols[best].0, figures(best)?),
                format!("`{}`", Vec::from_iter(flags.filter(is_telling)).join(" ")),
            ])
        };
        let headings = [
            "Network",
            "Augur's delivery and p95 delay",
            "The oracle's",
            "The best",
            "Has",
        ];
        let worst = self.measured(AIMS[0]).into_iter().take(WORST_SHOWN);
        markdown(headings.map(String::from).into(), worst.filter_map(row))
    }
}
