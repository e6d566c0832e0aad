//! The causes to which manet-compare puts down a lost packet, in words.

use crate::runs::metrics::{LOST, Metrics};
use crate::study::Study;

/// One cause of loss.
pub struct Cause {
    /// Of its figure.
    pub metric: &'static str,
    /// Without the unit.
    pub title: &'static str,
    /// A sentence.
    pub meaning: &'static str,
}

const fn cause(metric: &'static str, title: &'static str, meaning: &'static str) -> Cause {
    Cause {
        metric,
        title,
        meaning,
    }
}

/// In the order of a report's columns.
#[rustfmt::skip]
pub static CAUSES: [Cause; 15] = [
    cause("lost.partitioned", "Lost while partitioned", "It was given up, or still waited, while no path to its destination existed."),
    cause("lost.no_route", "Lost for want of a route", "Routing refused or discarded it."),
    cause("lost.mac_retries", "Lost at the retry limit", "The MAC gave it up after its last try: the next hop had left, or the frames collided or faded."),
    cause("lost.next_hop_left", "Lost as the next hop left", "ARP gave it up while its next hop was out of range, so the route was stale."),
    cause("lost.queue_full", "Lost to a full queue", "The queue disc or the MAC's queue had no room for it."),
    cause("lost.queue_timeout", "Expired in a queue", "It waited too long in the queue disc or the MAC's queue."),
    cause("lost.still_queued", "Still queued at the end", "It was waiting somewhere when the run ended."),
    cause("lost.arp", "Lost in ARP", "ARP dropped it while the next hop's address was unknown."),
    cause("lost.ttl", "Lost at the hop limit", "Its time to live ran out, as it does in a routing loop."),
    cause("lost.ip_other", "Lost in IP", "IP dropped it for another reason."),
    cause("lost.deliberate", "Dropped on purpose", "An attacker or a selfish node dropped it."),
    cause("lost.tcp_buffer", "Lost to TCP's full buffer", "TCP's send buffer had no room for it."),
    cause("lost.tcp_gave_up", "Lost as TCP gave up", "Its connection failed."),
    cause("lost.node_dead", "Lost to an empty battery", "Its source had used up its energy."),
    cause("lost.untraced", "Lost without a trace", "Nothing says what became of it. ns-3's own protocols do not show what they hold or discard."),
];

impl Cause {
    /// By the name of its figure, in any letter case.
    pub fn of(metric: &str) -> Option<&'static Self> {
        (CAUSES.iter()).find(|cause| cause.metric.eq_ignore_ascii_case(metric.trim()))
    }
}

/// Whether a figure is the share of a whole run's packets that some cause lost.
pub fn is_loss(metric: &str) -> bool {
    metric.starts_with(LOST) && !metric.contains('@')
}

/// A run lists only the causes that it met. This adds those that the study asks for, as 0.
pub(super) fn add_requested(study: &Study, totals: &mut Metrics) {
    let precise = (study.precision.iter()).flat_map(|it| it.within.keys());
    for name in study.figures.iter().chain(precise) {
        let (metric, phase) = name.split_at(name.find('@').unwrap_or(name.len()));
        // Of no packets, no share is lost.
        let has_packets = totals.contains_key(&format!("delivery{phase}"));
        if let Some(cause) = Cause::of(metric).filter(|_| has_packets) {
            totals
                .entry(format!("{}{phase}", cause.metric))
                .or_default();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn they_are_those_of_the_manual() {
        let manual = include_str!("../../../../docs/manet-compare.md");
        let (_, table) = manual.split_once("| Drop cause |").unwrap();
        let rows = table.lines().take_while(|line| !line.is_empty());
        let cells = rows.filter_map(|row| row.split('|').nth(1));
        let names = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
        assert_eq!(
            BTreeSet::from_iter(names.map(|name| format!("{LOST}{name}"))),
            BTreeSet::from_iter(CAUSES.iter().map(|cause| cause.metric.to_owned()))
        );
    }
}
