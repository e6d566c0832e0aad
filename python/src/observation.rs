//! A choice of next hop as numbers, for an environment and for the policy that it has trained.

use manet_core::{Signal, Vector};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::choice::{Choice, Neighbour};
use crate::values::{declared, seconds};

pub const NEIGHBOUR_FEATURES: [&str; 12] = [
    "progress",
    "dx",
    "dy",
    "dz",
    "vx",
    "vy",
    "vz",
    "age",
    "snr_db",
    "queue",
    "energy",
    "is_previous_hop",
];
pub const NODE_FEATURES: [&str; 9] = [
    "goal_dx", "goal_dy", "goal_dz", "vx", "vy", "vz", "queue", "energy", "ttl",
];
/// The bound of the observation spaces.
const LARGEST: f64 = 1e9;

pub fn put(numbers: impl IntoIterator<Item = f64>, out: &mut Vec<u8>) {
    for number in numbers {
        out.extend((number.clamp(-LARGEST, LARGEST) as f32).to_ne_bytes());
    }
}

fn parts(vector: Vector) -> [f64; 3] {
    [vector.x, vector.y, vector.z]
}

/// A learner can do nothing with infinity.
fn joules(energy: f64) -> f64 {
    if energy.is_finite() { energy } else { 0.0 }
}

/// The neighbours that fill the slots, nearest to the destination first. Then, as 32-bit floats, the
/// node's features and those of each slot.
#[pyfunction]
pub fn observe<'py>(
    py: Python<'py>,
    choice: &Choice,
    slots: usize,
) -> PyResult<(Vec<u32>, Bound<'py, PyByteArray>)> {
    let (own, goal) = (
        declared(choice.motion, "motion")?,
        declared(choice.located, "location")?,
    );
    let (queue, energy) = (
        declared(choice.queue, "queues")?,
        declared(choice.energy, "energy")?,
    );
    let size = size_of::<f32>() * (NODE_FEATURES.len() + slots * NEIGHBOUR_FEATURES.len());
    let mut out = Vec::with_capacity(size);
    put(parts(goal.position - own.position), &mut out);
    put(parts(own.velocity), &mut out);
    put(
        [queue as f64, joules(energy), choice.header.ttl.into()],
        &mut out,
    );

    let progress = |each: &Neighbour| each.progress.unwrap_or_default();
    let mut neighbours: Vec<_> = choice.neighbours.iter().collect();
    neighbours.sort_by(|a, b| progress(b).total_cmp(&progress(a)));
    neighbours.truncate(slots);
    for neighbour in &neighbours {
        let (candidate, motion) = (neighbour.candidate, neighbour.candidate.motion());
        put([progress(neighbour)], &mut out);
        put(parts(motion.position - own.position), &mut out);
        put(parts(motion.velocity), &mut out);
        let rest = [
            seconds(candidate.age),
            candidate.signal.map_or(0.0, Signal::snr_db),
            candidate.queue() as f64,
            joules(candidate.energy()),
            (choice.previous_hop == Some(neighbour.address())).into(),
        ];
        put(rest, &mut out);
    }
    out.resize(size, 0);
    Ok((
        neighbours.iter().map(|each| each.address()).collect(),
        PyByteArray::new(py, &out),
    ))
}
