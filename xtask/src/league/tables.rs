//! The league's tables, with a row for each protocol and a column for each kind of network.

use anyhow::Result;
use manet_drawn::large::Kind;
use manet_lab::statistics::{Estimate, Limits};
use serde::Deserialize;

use super::{League, Round, has_failed, markdown, median};
use crate::number::digits;

/// One of the league's figures.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Table {
    Delivery,
    ControlPackets,
    ControlKb,
    Delay,
    Aims,
    Gaps,
    Worst,
}

impl Table {
    /// Those that set all protocols side by side, with their titles.
    pub const STANDINGS: [(Self, &str); 4] = [
        (Self::Delivery, "Delivery below the best, mean, points"),
        (Self::ControlPackets, "Control packets, median"),
        (Self::ControlKb, "Control kB, median"),
        (Self::Delay, "p95 delay, median, ms"),
    ];
}

impl League<'_> {
    pub fn table(&self, table: Table) -> Result<String> {
        Ok(match table {
            Table::Delivery => self.delivery(),
            Table::ControlPackets => self.medians("control_packets"),
            Table::ControlKb => self.medians("control_kb"),
            Table::Delay => self.medians("delay_p95_ms"),
            Table::Aims => self.augur()?.aims(),
            Table::Gaps => self.augur()?.gaps(),
            Table::Worst => self.augur()?.worst(),
        })
    }

    /// Each protocol's label and mean delivery below the best, from the first to the last.
    pub fn ranking(&self) -> Vec<(String, Option<Estimate>)> {
        let entry = |protocol| (self.label(protocol), self.below_best(protocol));
        self.order().into_iter().map(entry).collect()
    }

    fn below_best(&self, protocol: usize) -> Option<Estimate> {
        let gaps = self.values(None, |round| round.delivery_below_best(protocol));
        Some(Estimate::of(&gaps)?.within(Limits::SHARE))
    }

    fn order(&self) -> Vec<usize> {
        let gap = |protocol| self.below_best(protocol).map_or(f64::MAX, |it| it.mean);
        let mut order = Vec::from_iter(0..self.protocols.len());
        order.sort_by(|a, b| gap(*a).total_cmp(&gap(*b)));
        order
    }

    /// It says how many runs failed, since they may be the hardest.
    fn label(&self, protocol: usize) -> String {
        let (label, _) = self.protocols[protocol];
        match self.failures(protocol).count() {
            0 => label.to_owned(),
            failed => format!("{label} ({failed} failed)"),
        }
    }

    /// In the networks of one kind, or in all, but only where every run came to its end.
    fn values(&self, kind: Option<Kind>, figure: impl Fn(&Round) -> Option<f64>) -> Vec<f64> {
        let is_wanted = |round: &&Round| {
            let is_whole = round.runs.iter().all(|run| !has_failed(run));
            is_whole && kind.is_none_or(|kind| round.kind == kind)
        };
        (self.rounds.iter().filter(is_wanted).filter_map(figure)).collect()
    }

    fn by_kind(&self, cell: impl Fn(usize, Option<Kind>) -> Option<String>) -> String {
        let count = |kind| self.values(Some(kind), |_| Some(1.0)).len();
        let kinds = Kind::ALL.map(|(kind, _)| kind).into_iter();
        let kinds = Vec::from_iter(kinds.filter(|kind| count(*kind) > 0));
        let titles = (kinds.iter()).map(|kind| format!("{} ({})", kind.name(), count(*kind)));
        let row = |protocol| {
            let columns = [None].into_iter().chain(kinds.iter().copied().map(Some));
            let cells = columns.map(|kind| cell(protocol, kind).unwrap_or_default());
            [self.label(protocol)].into_iter().chain(cells).collect()
        };
        let headings = ["", "All"].map(String::from).into_iter().chain(titles);
        markdown(headings.collect(), self.order().into_iter().map(row))
    }

    fn delivery(&self) -> String {
        let mean = |values: Vec<f64>| Some(digits(Estimate::of(&values)?.mean, 1));
        self.by_kind(|protocol, kind| match kind {
            None => {
                let all = self.below_best(protocol)?;
                Some(digits(all.mean, 1) + &all.interval_text(|end, _| digits(end, 1)))
            }
            Some(Kind::Bulk) => {
                Some(mean(self.values(kind, |it| it.throughput_below_best(protocol)))? + "%")
            }
            _ => mean(self.values(kind, |it| it.delivery_below_best(protocol))),
        })
    }

    fn medians(&self, metric: &str) -> String {
        self.by_kind(|protocol, kind| {
            let middle = median(&self.values(kind, |round| round.figure(protocol, metric)))?;
            Some(digits(middle, usize::from(0.0 < middle && middle < 10.0)))
        })
    }
}
