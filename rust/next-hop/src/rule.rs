//! The part that a user writes.

use std::time::Duration;

use manet_core::{
    FrameOutcome, Motion, Needs, Neighbour, Packet, Readings, Rng, Signal, Time, Vector,
};

use crate::beacon::Beacon;

/// Chooses each packet's next hop. Every node has one of its own.
pub trait NextHop: Default + 'static {
    /// The name of the protocol: see [`Protocol::NAME`](manet_core::Protocol::NAME).
    const NAME: &'static str;
    /// What it must know. Beacons tell neighbours the `motion`, `energy` and `queues` among these.
    const NEEDS: Needs = POSITIONS;

    /// The same, for a rule whose needs are known only at run time.
    fn needs(&self) -> Needs {
        Self::NEEDS
    }

    /// One of `choice.neighbours`, or `None` to have the packet wait. It is then asked again once a
    /// beacon interval, and when a neighbour appears. It is not asked if the destination is one.
    fn choose(&mut self, choice: &Choice<'_>, rng: &mut Rng) -> Option<Neighbour>;

    /// Takes in the outcome of a data frame to a neighbour.
    fn learn(&mut self, _now: Time, _neighbour: Neighbour, _frame: &FrameOutcome) {}
}

/// The needs of a rule that goes by position.
pub const POSITIONS: Needs = Needs {
    motion: true,
    location: true,
    ..Needs::NONE
};

/// What a node knows when it must pass a packet on. There will be more fields.
#[derive(Debug)]
#[non_exhaustive]
pub struct Choice<'a> {
    /// The time.
    pub now: Time,
    /// The packet.
    pub packet: &'a Packet,
    /// This node's position, energy, queues and rates.
    pub node: &'a Readings,
    /// Those that it can go to, in order of address. There is one at least.
    pub neighbours: &'a [Candidate],
}

impl Choice<'_> {
    /// Where the location service had the packet's destination.
    ///
    /// # Panics
    /// Without the need `location`.
    pub fn destination(&self) -> Vector {
        let motion = self.packet.destination_motion();
        motion
            .expect("the rule needs `location: true` in its NEEDS")
            .position
    }

    /// By how many metres `candidate` is nearer to the destination than this node is.
    ///
    /// # Panics
    /// Without the needs of [`POSITIONS`].
    pub fn progress(&self, candidate: &Candidate) -> f64 {
        let goal = self.destination();
        let here = self.node.motion().position.as_written();
        here.distance(goal) - candidate.motion().position.distance(goal)
    }

    /// The neighbour with the highest score. One whose score is `None` is out of the running.
    pub fn best_by(&self, mut score: impl FnMut(&Candidate) -> Option<f64>) -> Option<Neighbour> {
        let scored =
            (self.neighbours.iter()).filter_map(|each| Some((score(each)?, each.neighbour)));
        let numbers = scored.filter(|(score, _)| !score.is_nan());
        Some(numbers.max_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}

/// A neighbour, as its latest beacon had it. A method that names a need panics unless the rule has
/// it, since any answer would be wrong.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// Who it is.
    pub neighbour: Neighbour,
    /// How long ago that beacon came.
    pub age: Duration,
    /// The beacon's signal, if the device reports one.
    pub signal: Option<Signal>,
    pub(crate) beacon: Beacon,
    pub(crate) needs: Needs,
}

impl Candidate {
    /// Its position and velocity then. It needs `motion`.
    pub fn motion(&self) -> Motion {
        require(self.needs.motion, "motion");
        self.beacon.motion.unwrap_or_default()
    }

    /// The joules that it had left, which are infinite without a battery. It needs `energy`.
    pub fn energy(&self) -> f64 {
        require(self.needs.energy, "energy");
        self.beacon.joules.map_or(f64::INFINITY, f64::from)
    }

    /// The frames that waited there. It needs `queues`.
    pub fn queue(&self) -> usize {
        require(self.needs.queues, "queues");
        self.beacon.queue.map_or(0, usize::from)
    }
}

fn require(is_asked_for: bool, need: &str) {
    assert!(is_asked_for, "the rule needs `{need}: true` in its NEEDS");
}
