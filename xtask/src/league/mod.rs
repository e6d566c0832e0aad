//! The league: every protocol in the same drawn networks. `docs/league.md` explains it.

mod aims;
mod play;
mod tables;

use anyhow::{Result, ensure};
use manet_drawn::large::Kind;
use manet_lab::statistics::Run;

pub use self::play::play;
pub use self::tables::Table;
use crate::evidence::Evidence;
use crate::networks::Networks;

const ORACLE: &str = "oracle";

/// Some protocols' runs in some of a draw's networks.
pub struct League<'a> {
    seed: &'a str,
    /// Each protocol's label, and what manet-compare calls it.
    protocols: Vec<(&'a str, &'a str)>,
    rounds: Vec<Round<'a>>,
}

/// The runs in one network.
struct Round<'a> {
    number: u32,
    kind: Kind,
    flags: &'a [String],
    /// One for each protocol. One that failed has no figures.
    runs: Vec<&'a Run>,
}

impl<'a> League<'a> {
    /// Of all protocols of some studies, in the networks of the last.
    pub fn new(networks: &'a Networks, studies: &[&'a Evidence]) -> Result<Self> {
        let protocols = studies.iter().flat_map(|it| &it.study.protocols);
        let protocols = Vec::from_iter(protocols.map(|it| (&*it.label, &*it.name.value)));
        let round = |&number: &u32| {
            let cells = studies.iter().flat_map(|it| it.cells.iter().flatten());
            let runs = Vec::from_iter(cells.filter_map(|cell| cell.runs.get(&number)));
            ensure!(
                runs.len() == protocols.len(),
                "the league has not been run in network {number}"
            );
            let mut ended = runs.iter().filter(|run| !has_failed(run));
            let first = ended.next().map(|run| &run.fingerprint);
            ensure!(
                ended.all(|run| Some(&run.fingerprint) == first),
                "in network {number}, the protocols did not meet the same movement and traffic"
            );
            let network = networks.get(number)?;
            Ok(Round {
                number,
                kind: network.kind,
                flags: &network.flags,
                runs,
            })
        };
        let numbers = studies.last().map_or(&[][..], |it| &it.study.runs);
        Ok(Self {
            seed: &networks.seed,
            rounds: numbers.iter().map(round).collect::<Result<_>>()?,
            protocols,
        })
    }

    /// The place of the first protocol that manet-compare calls so.
    fn place_of(&self, name: &str) -> Option<usize> {
        (self.protocols.iter()).position(|(_, each)| each.eq_ignore_ascii_case(name))
    }

    /// What the figures are of, and which runs they lack.
    pub fn source(&self) -> String {
        let (count, seed) = (self.rounds.len(), self.seed);
        let failures = (self.protocols.iter().enumerate()).filter_map(|(protocol, (label, _))| {
            let failed = Vec::from_iter(self.failures(protocol).map(|it| it.to_string()));
            (!failed.is_empty()).then(|| format!("{label} in {}", failed.join(", ")))
        });
        let source = format!("One run in each of {count} networks, drawn from the seed `{seed}`.");
        match Vec::from_iter(failures).join("; ") {
            none if none.is_empty() => source,
            some => format!(
                "{source} These runs failed, and the standings leave their networks out: {some}."
            ),
        }
    }

    /// The networks in which a protocol's run did not come to its end.
    fn failures(&self, protocol: usize) -> impl Iterator<Item = u32> {
        let failed = (self.rounds.iter()).filter(move |round| has_failed(round.runs[protocol]));
        failed.map(|round| round.number)
    }
}

impl Round<'_> {
    fn figure(&self, protocol: usize, metric: &str) -> Option<f64> {
        self.runs[protocol].metrics.get(metric).copied()
    }

    /// The protocol with the most of a figure, and that figure.
    fn best(&self, metric: &str) -> Option<(usize, f64)> {
        let all = (0..self.runs.len()).filter_map(|it| Some((it, self.figure(it, metric)?)));
        all.rev().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// In points. Under bulk TCP nearly all arrives however little is sent, so it has none.
    fn delivery_below_best(&self, protocol: usize) -> Option<f64> {
        let (_, best) = self.best("delivery").filter(|_| self.kind != Kind::Bulk)?;
        Some(best - self.figure(protocol, "delivery")?)
    }

    /// In % of the best.
    fn throughput_below_best(&self, protocol: usize) -> Option<f64> {
        let (_, best) = self.best("throughput_kbps").filter(|(_, it)| *it > 0.0)?;
        Some(100.0 - 100.0 * self.figure(protocol, "throughput_kbps")? / best)
    }
}

/// A run that did not come to its end is kept without figures.
fn has_failed(run: &Run) -> bool {
    run.metrics.is_empty()
}

fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let upper = *sorted.get(sorted.len() / 2)?;
    Some(upper.midpoint(sorted[(sorted.len() - 1) / 2]))
}

fn markdown(headings: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<String>| {
        let cells = Vec::from_iter(cells.iter().map(|cell| cell.replace('|', r"\|")));
        format!("| {} |", cells.join(" | "))
    };
    let rule = format!("|{}", "---|".repeat(headings.len()));
    let lines = [line(headings), rule].into_iter();
    Vec::from_iter(lines.chain(rows.into_iter().map(line))).join("\n")
}

#[cfg(test)]
mod tests;
