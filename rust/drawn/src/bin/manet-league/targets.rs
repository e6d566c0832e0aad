//! What Augur aims at, and in which networks it falls short.

use serde::Deserialize;

use crate::network::Kind;

/// A network that was drawn to be full is so only if the oracle loses more than this, in points.
const LEAST_LOSS: f64 = 5.;

/// What the targets need of a run's results.
#[derive(Clone, Default, Deserialize)]
pub struct Figures {
    offered: f64,
    delivered: f64,
    control_bytes: f64,
    data_transmissions: f64,
    throughput_kbps: f64,
    delay_p95_ms: Option<f64>,
    fairness: Option<f64>,
    path_share: Option<f64>,
}

impl Figures {
    fn delivery(&self) -> f64 {
        100. * self.delivered / self.offered
    }

    fn transmissions(&self) -> f64 {
        self.data_transmissions / self.delivered
    }
}

/// The runs in one network.
pub struct Match {
    pub name: String,
    pub kind: Kind,
    pub augur: Figures,
    pub oracle: Figures,
    pub rivals: Vec<Figures>,
}

impl Match {
    /// Under bulk TCP, nearly all arrives however little is sent.
    fn has_delivery(&self) -> bool {
        self.kind != Kind::Bulk
    }

    fn is_full(&self) -> bool {
        self.kind == Kind::Full && self.oracle.delivery() < 100. - LEAST_LOSS
    }

    fn is_easy(&self) -> bool {
        self.has_delivery() && !self.is_full() && self.oracle.path_share == Some(1.)
    }

    fn gap_to_best(&self) -> Option<f64> {
        let best = (self.rivals.iter().chain([&self.oracle])).map(Figures::delivery);
        self.has_delivery()
            .then(|| best.fold(0., f64::max) - self.augur.delivery())
    }

    fn bytes_over_leanest(&self) -> Option<f64> {
        let is_near = |rival: &&Figures| rival.delivery() >= self.augur.delivery() - 3.;
        let near = self
            .rivals
            .iter()
            .filter(is_near)
            .map(|it| it.control_bytes);
        let leanest = near.fold(f64::INFINITY, f64::min);
        (self.has_delivery() && !self.rivals.is_empty()).then(|| self.augur.control_bytes / leanest)
    }
}

/// What is measured, in the networks that it is for, and the most that it should be in each.
type Target = (&'static str, fn(&Match) -> Option<f64>, f64);

const TARGETS: [Target; 7] = [
    ("Delivery below the best, points", Match::gap_to_best, 1.),
    (
        "Control bytes over the leanest that delivers within 3 points",
        Match::bytes_over_leanest,
        1.,
    ),
    (
        "Full air: delivery below the oracle's, points",
        |it| {
            it.is_full()
                .then(|| it.oracle.delivery() - it.augur.delivery())
        },
        -5.,
    ),
    (
        "Full air: fairness below the oracle's",
        |it| {
            it.is_full()
                .then_some(it.oracle.fairness? - it.augur.fairness.unwrap_or(0.))
        },
        0.,
    ),
    (
        "Bulk TCP: throughput below the oracle's, %",
        |it| {
            (it.kind == Kind::Bulk)
                .then(|| 100. - 100. * it.augur.throughput_kbps / it.oracle.throughput_kbps)
        },
        2.,
    ),
    (
        "Connected and not full: transmissions over the oracle's",
        |it| {
            it.is_easy()
                .then(|| it.augur.transmissions() / it.oracle.transmissions())
        },
        1.2,
    ),
    (
        "Connected and not full: p95 delay over 20 ms or twice the oracle's",
        |it| {
            let allowed = (2. * it.oracle.delay_p95_ms?).max(20.);
            it.is_easy()
                .then_some(it.augur.delay_p95_ms.unwrap_or(f64::INFINITY) / allowed)
        },
        1.,
    ),
];

/// Each target with its distribution, and its worst network if that misses it.
pub fn report(matches: &[Match]) -> String {
    let mut text = String::new();
    for (title, measure, most) in TARGETS {
        let mut all = Vec::from_iter(
            matches
                .iter()
                .filter_map(|it| Some((measure(it)?, &it.name))),
        );
        all.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(b.1)));
        let Some(&(worst, name)) = all.last() else {
            continue;
        };
        let (count, met) = (
            all.len(),
            all.iter().filter(|(value, _)| *value <= most).count(),
        );
        let mean = all.iter().map(|(value, _)| value).sum::<f64>() / count as f64;
        text += &format!(
            "{title}\n  at most {most} in {met} of {count} networks; mean {mean:.2}, worst {worst:.2}\n"
        );
        if met < count {
            text += &format!("  in {name}\n");
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figures(delivered: f64, control_bytes: f64) -> Figures {
        Figures {
            offered: 100.,
            delivered,
            control_bytes,
            ..Figures::default()
        }
    }

    #[test]
    fn a_rival_counts_for_bytes_only_if_it_delivers_nearly_as_much() {
        let text = report(&[Match {
            name: "the only one".to_owned(),
            kind: Kind::Full,
            augur: figures(70., 30.),
            oracle: figures(64., 0.),
            rivals: vec![figures(66., 1.), figures(68., 60.), figures(72., 90.)],
        }]);
        assert_eq!(
            Vec::from_iter(text.lines().filter(|line| line.starts_with(' '))),
            [
                "  at most 1 in 0 of 1 networks; mean 2.00, worst 2.00",
                "  in the only one",
                "  at most 1 in 1 of 1 networks; mean 0.50, worst 0.50",
                "  at most -5 in 1 of 1 networks; mean -6.00, worst -6.00",
            ]
        );
    }
}
