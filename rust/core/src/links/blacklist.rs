//! Neighbours that we hear, but that do not seem to hear us.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::{Neighbour, Time};

const CAPACITY: usize = 256;
/// How long a neighbour is listed after its first, second and later failures in a row. One
/// failure says nothing: links break and frames collide. The last time is short enough for a flow
/// to resume soon after the link mends.
const TIMEOUTS: [Duration; 4] = [
    Duration::ZERO,
    Duration::from_secs(3),
    Duration::from_secs(6),
    Duration::from_secs(12),
];
/// A failure this long after the end of a listing starts a new row.
const MEMORY: Duration = Duration::from_secs(6);

/// Lists a neighbour whose link fails again each time that it is taken back, as a one-way link does.
#[derive(Debug, Default)]
pub struct Blacklist {
    /// Failures in a row, less one, and the end of the listing.
    entries: BTreeMap<Neighbour, (usize, Time)>,
}

impl Blacklist {
    /// Notes that the link to a neighbour in use failed.
    pub fn failed(&mut self, now: Time, neighbour: Neighbour) {
        self.entries.retain(|_, (_, until)| *until + MEMORY > now);
        let row = match self.entries.get(&neighbour) {
            Some((row, _)) => (row + 1).min(TIMEOUTS.len() - 1),
            None if self.entries.len() < CAPACITY => 0,
            None => return,
        };
        self.entries.insert(neighbour, (row, now + TIMEOUTS[row]));
    }

    /// Notes proof that a neighbour hears us.
    pub fn clear(&mut self, neighbour: Neighbour) {
        self.entries.remove(&neighbour);
    }

    /// Whether routes should avoid a neighbour now.
    pub fn contains(&self, now: Time, neighbour: Neighbour) -> bool {
        self.entries
            .get(&neighbour)
            .is_some_and(|(_, until)| *until > now)
    }

    /// The former name of [`contains`](Self::contains).
    #[deprecated(note = "renamed to `contains`")]
    pub fn bars(&self, now: Time, neighbour: Neighbour) -> bool {
        self.contains(now, neighbour)
    }
}
