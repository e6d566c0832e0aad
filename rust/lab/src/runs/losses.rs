//! Why packets were lost, in words, and what a run's result tells of that.

use serde::Deserialize;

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
    /// A cause that is a reason by itself, by its place in [`CAUSES`].
    Other(usize),
    /// A cause of a later release.
    Unknown,
}

/// Each of manet-compare's causes: its name, the name of its losses, and what became of a packet.
#[rustfmt::skip]
pub const CAUSES: [(&str, &str, &str); 15] = [
    ("partitioned", "partitions", "no path led to the destination"),
    ("no_route", "missing routes", "routing had no route"),
    ("mac_retries", "failed links", "the next hop did not answer"),
    ("next_hop_left", "broken links", "ARP asked for a next hop that was out of reach"),
    ("queue_full", "full queues", "a queue was full"),
    ("queue_timeout", "full queues", "it waited too long in the radio's queue"),
    ("still_queued", "the end of the run", "it was still waiting when the run ended"),
    ("deliberate", "attacks", "a node dropped it on purpose"),
    ("arp", "ARP", "ARP got no answer, or had no room for it"),
    ("ttl", "loops or long paths", "its time to live ran out"),
    ("ip_other", "IP", "IP dropped it, as when a fragment is lacking"),
    ("tcp_buffer", "TCP's full buffer", "TCP's send buffer had no room for it"),
    ("tcp_gave_up", "failed connections", "TCP gave the connection up"),
    ("node_dead", "dead sources", "its source's battery was empty"),
    ("untraced", "untraced causes", "nothing says what became of it"),
];

impl Reason {
    /// `in_reach` is of the next hop. `knows_paths` is whether the run tells partitions apart.
    pub fn of(cause: &str, in_reach: Option<bool>, knows_paths: bool) -> Self {
        match (cause, in_reach) {
            ("partitioned", _) => Self::Partition,
            ("next_hop_left", _) | ("mac_retries", Some(false)) => Self::BrokenLink,
            ("mac_retries", Some(true)) => Self::Interference,
            ("mac_retries", None) => Self::FailedLink,
            ("no_route", _) if knows_paths => Self::NoRoute,
            ("no_route", _) => Self::NoRouteOrPath,
            ("queue_full" | "queue_timeout", _) => Self::FullQueue,
            _ => (CAUSES.iter().position(|(name, ..)| *name == cause))
                .map_or(Self::Unknown, Self::Other),
        }
    }

    /// What its losses are called, and what became of such a packet.
    #[rustfmt::skip]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Partition => ("partitions", "no path led to the destination"),
            Self::BrokenLink => ("broken links", "it was sent to a next hop that was out of reach"),
            Self::Interference => ("collisions or fading", "a next hop in reach did not answer"),
            Self::FailedLink => ("failed links", "the next hop did not answer, in reach or not"),
            Self::NoRoute => ("missing routes", "a path existed, and no search or table found it in time"),
            Self::NoRouteOrPath => ("missing routes or paths", "routing had no route, and a path may not have existed"),
            Self::FullQueue => ("full queues", "a queue had no room, or held it too long"),
            Self::Other(index) => (CAUSES[index].1, CAUSES[index].2),
            Self::Unknown => ("other causes", "this manet-lab does not know the cause"),
        }
    }
}

/// Packets that were lost alike: their flow, the node, the cause, whether the next hop was in reach,
/// and how many they were.
#[derive(Deserialize)]
pub struct Loss(pub usize, pub usize, pub String, pub Option<bool>, pub f64);
