//! Neighbours that we hear, but that do not seem to hear us.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::{Neighbour, Time};

const CAPACITY: usize = 256;
/// How long a neighbour is barred after its first, second and later failures in a row. One
/// failure says nothing: links break and frames collide. The last bar is short enough for a flow
/// to resume soon after the link mends.
const BARS: [Duration; 4] = [
    Duration::ZERO,
    Duration::from_secs(3),
    Duration::from_secs(6),
    Duration::from_secs(12),
];
/// A failure this long after the end of a bar starts a new row.
const PROBATION: Duration = Duration::from_secs(6);

/// Bars a neighbour whose link fails again each time that it is taken back, as a one-way link does.
#[derive(Debug, Default)]
pub struct Blacklist {
    /// Failures in a row, less one, and the end of the bar.
    suspects: BTreeMap<Neighbour, (usize, Time)>,
}

impl Blacklist {
    /// Notes that the link to a neighbour in use failed.
    pub fn failed(&mut self, now: Time, neighbour: Neighbour) {
        self.suspects
            .retain(|_, (_, until)| *until + PROBATION > now);
        let row = match self.suspects.get(&neighbour) {
            Some((row, _)) => (row + 1).min(BARS.len() - 1),
            None if self.suspects.len() < CAPACITY => 0,
            None => return,
        };
        self.suspects.insert(neighbour, (row, now + BARS[row]));
    }

    /// Notes proof that a neighbour hears us.
    pub fn clear(&mut self, neighbour: Neighbour) {
        self.suspects.remove(&neighbour);
    }

    /// Whether routes should avoid a neighbour now.
    pub fn bars(&self, now: Time, neighbour: Neighbour) -> bool {
        self.suspects
            .get(&neighbour)
            .is_some_and(|(_, until)| *until > now)
    }
}
