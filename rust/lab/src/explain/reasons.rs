//! manet-compare's causes of loss, grouped by what a user could do about them.

use crate::runs::metrics::LOST;
use crate::statistics::CAUSES;

/// What some of manet-compare's causes have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    /// No path existed.
    Partition,
    /// The next hop was out of reach.
    BrokenLink,
    /// The next hop was in reach, and did not answer.
    Interference,
    /// One of those two, in a run that does not tell which.
    FailedLink,
    /// A path existed.
    NoRoute,
    /// That or a partition, in a run that does not tell which.
    NoRouteOrPath,
    /// A queue was full, or held it too long.
    FullQueue,
    /// That or a broken link, where a run does not tell which.
    Expired,
    /// A cause that is a reason by itself, by its place in [`CAUSES`].
    Other(usize),
    /// A cause of a later release.
    Unknown,
}

impl Reason {
    /// `in_reach` is of the next hop. `knows_paths` is whether the run tells partitions apart.
    pub fn of(cause: &str, in_reach: Option<bool>, knows_paths: bool) -> Self {
        match (cause, in_reach) {
            ("partitioned", _) => Self::Partition,
            // Frames for a neighbour that has left also make each other wait until they expire.
            ("next_hop_left", _) | ("mac_retries" | "queue_timeout", Some(false)) => {
                Self::BrokenLink
            }
            ("queue_timeout", None) => Self::Expired,
            ("mac_retries", Some(true)) => Self::Interference,
            ("mac_retries", None) => Self::FailedLink,
            ("no_route", _) if knows_paths => Self::NoRoute,
            ("no_route", _) => Self::NoRouteOrPath,
            ("queue_full" | "queue_timeout", _) => Self::FullQueue,
            _ => (CAUSES
                .iter()
                .position(|each| each.metric.strip_prefix(LOST) == Some(cause)))
            .map_or(Self::Unknown, Self::Other),
        }
    }

    /// What its losses are called, and what became of such a packet.
    #[rustfmt::skip]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Partition => ("partitions", "No path led to the destination."),
            Self::BrokenLink => ("broken links", "It was sent to a next hop that was out of reach."),
            Self::Interference => ("collisions or fading", "A next hop in reach did not answer."),
            Self::FailedLink => ("broken links or collisions", "The next hop did not answer, in reach or not."),
            Self::NoRoute => ("missing routes", "A path existed, and no search or table found it in time."),
            Self::NoRouteOrPath => ("missing routes or paths", "Routing had no route, and a path may not have existed."),
            Self::FullQueue => ("full queues", "A queue had no room, or held it too long."),
            Self::Expired => ("expiry in a queue", "The queue was long, or the next hop out of reach."),
            Self::Other(index) => (plain_name(&CAUSES[index].metric[LOST.len()..]), CAUSES[index].meaning),
            Self::Unknown => ("other causes", "This manet-lab does not know the cause."),
        }
    }
}

/// What follows "lost to".
fn plain_name(cause: &'static str) -> &'static str {
    match cause {
        "still_queued" => "the run's end",
        "arp" => "ARP",
        "ttl" => "the hop limit",
        "ip_other" => "IP",
        "deliberate" => "drops on purpose",
        "tcp_buffer" => "TCP's full buffer",
        "tcp_gave_up" => "failed connections",
        "node_dead" => "empty batteries",
        "untraced" => "no known cause",
        other => other,
    }
}
