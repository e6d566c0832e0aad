//! What a node knows when it must pass a packet on, as objects that Python can keep.

use manet_core::{Header, Motion, Needs, Signal};
use manet_next_hop::Candidate;
use pyo3::prelude::*;

use crate::inputs::{Triple, power_dbm, triple};
use crate::values::{declared, require, seconds};

#[pyclass(frozen, module = "adaptive_manet")]
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub candidate: Candidate,
    needs: Needs,
    pub progress: Option<f64>,
}

impl Neighbour {
    fn motion(&self) -> PyResult<Motion> {
        require(self.needs.motion, "motion").map(|()| self.candidate.motion())
    }
}

#[pymethods]
impl Neighbour {
    #[getter]
    pub fn address(&self) -> u32 {
        self.candidate.neighbour.address.into()
    }

    /// It stands for its address, in comparisons, in sets and as a key.
    fn __eq__(&self, other: &Bound<'_, PyAny>) -> bool {
        other
            .extract()
            .is_ok_and(|address: u32| address == self.address())
    }

    fn __hash__(&self) -> u64 {
        self.address().into()
    }

    fn __index__(&self) -> u32 {
        self.address()
    }

    fn __repr__(&self) -> String {
        format!("<Neighbour {}>", self.candidate.neighbour.address)
    }

    #[getter]
    fn age(&self) -> f64 {
        seconds(self.candidate.age)
    }

    #[getter]
    fn snr_db(&self) -> Option<f64> {
        self.candidate.signal.map(Signal::snr_db)
    }

    #[getter]
    fn power_dbm(&self) -> Option<f64> {
        power_dbm(self.candidate.signal)
    }

    #[getter]
    fn position(&self) -> PyResult<Triple> {
        Ok(triple(self.motion()?.position))
    }

    #[getter]
    fn velocity(&self) -> PyResult<Triple> {
        Ok(triple(self.motion()?.velocity))
    }

    #[getter]
    fn progress(&self) -> PyResult<f64> {
        self.motion()?;
        declared(self.progress, "location")
    }

    #[getter]
    fn energy(&self) -> PyResult<f64> {
        require(self.needs.energy, "energy").map(|()| self.candidate.energy())
    }

    #[getter]
    fn queue(&self) -> PyResult<usize> {
        require(self.needs.queues, "queues").map(|()| self.candidate.queue())
    }
}

/// Each reading is there if the rule has declared its need.
#[pyclass(frozen, module = "adaptive_manet")]
pub struct Choice {
    #[pyo3(get)]
    now: f64,
    #[pyo3(get)]
    pub neighbours: Vec<Neighbour>,
    #[pyo3(get)]
    pub previous_hop: Option<u32>,
    #[pyo3(get)]
    range: Option<f64>,
    pub header: Header,
    pub motion: Option<Motion>,
    pub located: Option<Motion>,
    pub energy: Option<f64>,
    pub queue: Option<usize>,
}

impl Choice {
    pub fn new(choice: &manet_next_hop::Choice<'_>, needs: Needs) -> Self {
        let (node, interface) = (choice.node, choice.neighbours[0].neighbour.interface);
        let neighbour = |candidate: &Candidate| Neighbour {
            candidate: *candidate,
            needs,
            progress: (needs.motion && needs.location).then(|| choice.progress(candidate)),
        };
        Self {
            now: choice.now.as_secs_f64(),
            neighbours: choice.neighbours.iter().map(neighbour).collect(),
            previous_hop: choice.packet.previous_hop().map(|it| it.address.into()),
            range: node.range(interface),
            header: choice.packet.header,
            motion: needs.motion.then(|| node.motion()),
            located: choice.packet.destination_motion(),
            energy: (needs.energy).then(|| node.energy().unwrap_or(f64::INFINITY)),
            queue: needs.queues.then(|| node.queue(interface)),
        }
    }
}

#[pymethods]
impl Choice {
    #[getter]
    fn source(&self) -> u32 {
        self.header.source.into()
    }

    #[getter]
    fn destination(&self) -> u32 {
        self.header.destination.into()
    }

    #[getter]
    fn ttl(&self) -> u8 {
        self.header.ttl
    }

    #[getter]
    fn destination_position(&self) -> PyResult<Triple> {
        Ok(triple(declared(self.located, "location")?.position))
    }

    #[getter]
    fn position(&self) -> PyResult<Triple> {
        Ok(triple(declared(self.motion, "motion")?.position))
    }

    #[getter]
    fn velocity(&self) -> PyResult<Triple> {
        Ok(triple(declared(self.motion, "motion")?.velocity))
    }

    #[getter]
    fn energy(&self) -> PyResult<f64> {
        declared(self.energy, "energy")
    }

    #[getter]
    fn queue(&self) -> PyResult<usize> {
        declared(self.queue, "queues")
    }
}
