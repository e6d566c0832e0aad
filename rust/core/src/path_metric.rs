//! What makes one path better than another.

use crate::{Link, Motion, Needs, Neighbour, Readings, Signal, Time};

/// Gives each path a value, hop by hop from its source, and says which of two is better.
///
/// ```
/// use manet_core::{Hop, Needs, PathMetric};
///
/// /// The fewest frames that wait along the path.
/// #[derive(Default)]
/// struct ShortestQueues;
///
/// impl PathMetric for ShortestQueues {
///     const NAME: &'static str = "shortest-queues";
///     const NEEDS: Needs = Needs { queues: true, ..Needs::NONE };
///
///     fn start(&self) -> f64 {
///         0.0
///     }
///
///     fn extend(&mut self, path: f64, hop: &Hop) -> f64 {
///         path + hop.queue() as f64
///     }
///
///     fn is_better(&self, a: f64, b: f64) -> bool {
///         a < b
///     }
/// }
/// ```
pub trait PathMetric: Send + Sync + 'static {
    /// The name of the protocol that routes by it: see [`Protocol::NAME`](crate::Protocol::NAME).
    const NAME: &'static str;
    /// What its [`Hop`]s must know.
    const NEEDS: Needs = Needs::NONE;

    /// The same, for a metric whose needs are known only at run time.
    fn needs(&self) -> Needs {
        Self::NEEDS
    }

    /// The value of a path that has no hops yet.
    fn start(&self) -> f64;

    /// The value of a path that had the value `path`, and has gone one hop further. Freedom from
    /// loops needs it to be no better than before. If it is better, or not a number, the path keeps
    /// the value that it had, and the user gets a warning.
    fn extend(&mut self, path: f64, hop: &Hop<'_>) -> f64;

    /// Whether `a` is better than `b`: usually `a < b` or `a > b`. If neither is, the path with fewer
    /// hops wins. So that near values count as equal, round them in [`extend`](Self::extend).
    fn is_better(&self, a: f64, b: f64) -> bool;
}

/// One hop of a path, as the node at its end knows it. A method that names a need panics unless the
/// metric has it, since any answer would be wrong. There will be more fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Hop<'a> {
    /// The time.
    pub now: Time,
    /// The neighbour at its start.
    pub from: Neighbour,
    /// Whether this node is the path's destination.
    pub is_last: bool,
    /// The signal of the message that has just crossed it, if the device reports one.
    pub signal: Option<Signal>,
    /// The record of its link, if the neighbour's hellos are heard.
    pub link: Option<&'a Link>,
    /// Where the neighbour said that it is, with the need `motion`.
    pub from_motion: Option<Motion>,
    node: &'a Readings,
    needs: Needs,
}

impl<'a> Hop<'a> {
    /// A hop to the `node` of a metric with these `needs`. A protocol sets the other fields.
    pub fn new(now: Time, from: Neighbour, node: &'a Readings, needs: Needs) -> Self {
        Self {
            now,
            from,
            is_last: false,
            signal: None,
            link: None,
            from_motion: None,
            node,
            needs,
        }
    }

    /// The joules that this node has left, which are infinite without a battery. It needs `energy`.
    pub fn energy(&self) -> f64 {
        require(self.needs.energy, "energy");
        self.node.energy().unwrap_or(f64::INFINITY)
    }

    /// How many frames wait at this node. It needs `queues`.
    pub fn queue(&self) -> usize {
        require(self.needs.queues, "queues");
        self.node.queue(self.from.interface)
    }

    /// The bits a second from this node toward the neighbour, if they are known. It needs `frames`.
    pub fn rate(&self) -> Option<f64> {
        require(self.needs.frames, "frames");
        self.node.rate(self.from)
    }

    /// This node's position and velocity. It needs `motion`.
    pub fn motion(&self) -> Motion {
        self.node.motion()
    }

    /// The seconds that the link will last if both nodes keep their velocities. They are infinite if
    /// the range or the neighbour's motion is not known. It needs `motion`.
    pub fn lifetime(&self) -> f64 {
        require(self.needs.motion, "motion");
        let lifetime = |from| self.node.link_lifetime(self.from.interface, from);
        self.from_motion.and_then(lifetime).unwrap_or(f64::INFINITY)
    }
}

fn require(is_asked_for: bool, need: &str) {
    assert!(is_asked_for, "the metric needs `{need}: true` in its NEEDS");
}
