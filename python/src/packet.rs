//! A data packet that Python holds. Rust's cannot be copied or forgotten; this one checks both.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use manet_core::{self as core, Header, Motion, Origin, Signal};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::inputs::{Triple, power_dbm, triple};
use crate::values::require;

/// One node's account of the packets that Python has.
#[derive(Default)]
pub struct Loans {
    count: AtomicUsize,
    is_one_lost: AtomicBool,
    has_locations: bool,
}

impl Loans {
    pub fn new(has_locations: bool) -> Arc<Self> {
        Arc::new(Self {
            has_locations,
            ..Self::default()
        })
    }

    pub fn count(&self) -> usize {
        self.count.load(Relaxed)
    }

    pub fn lend(self: &Arc<Self>, mut packet: core::Packet) -> Packet {
        self.count.fetch_add(1, Relaxed);
        Packet {
            header: packet.header,
            origin: packet.origin,
            located: packet.destination_motion(),
            routing_header: std::mem::take(&mut packet.routing_header),
            packet: Some(packet),
            loans: self.clone(),
        }
    }

    pub fn take_back(self: &Arc<Self>, lent: &mut Packet) -> PyResult<core::Packet> {
        if !Arc::ptr_eq(self, &lent.loans) {
            return Err(PyValueError::new_err("this packet is another node's"));
        }
        let gone = "this packet has been forwarded, delivered, dropped or held already";
        let mut packet = (lent.packet.take()).ok_or_else(|| PyValueError::new_err(gone))?;
        self.count.fetch_sub(1, Relaxed);
        packet.routing_header.clone_from(&lent.routing_header);
        Ok(packet)
    }

    pub fn check(&self) -> PyResult<()> {
        match self.is_one_lost.load(Relaxed) {
            true => Err(PyValueError::new_err(
                "a packet was forgotten: forward, drop or hold each one, also in on_link_failed",
            )),
            false => Ok(()),
        }
    }
}

#[pyclass(module = "adaptive_manet")]
pub struct Packet {
    packet: Option<core::Packet>,
    loans: Arc<Loans>,
    pub header: Header,
    origin: Origin,
    located: Option<Motion>,
    #[pyo3(get, set)]
    pub routing_header: Vec<u8>,
}

impl Drop for Packet {
    fn drop(&mut self) {
        if self.packet.is_some() {
            self.loans.is_one_lost.store(true, Relaxed);
        }
    }
}

impl Packet {
    fn signal(&self) -> Option<Signal> {
        match self.origin {
            Origin::Link { signal, .. } => signal,
            _ => None,
        }
    }

    fn located(&self) -> PyResult<Option<Motion>> {
        require(self.loans.has_locations, "location").map(|()| self.located)
    }
}

#[pymethods]
impl Packet {
    #[getter]
    fn source(&self) -> u32 {
        self.header.source.into()
    }

    #[getter]
    fn destination(&self) -> u32 {
        self.header.destination.into()
    }

    #[getter]
    fn identification(&self) -> u16 {
        self.header.identification
    }

    #[getter]
    fn protocol(&self) -> u8 {
        self.header.protocol
    }

    #[getter]
    fn tos(&self) -> u8 {
        self.header.tos
    }

    #[getter]
    fn ttl(&self) -> u8 {
        self.header.ttl
    }

    #[getter]
    fn size(&self) -> u16 {
        self.header.payload_size
    }

    #[getter]
    fn is_local(&self) -> bool {
        matches!(self.origin, Origin::Local { .. })
    }

    #[getter]
    fn previous_hop(&self) -> Option<u32> {
        match self.origin {
            Origin::Link { sender, .. } => sender.map(u32::from),
            _ => None,
        }
    }

    #[getter]
    fn snr_db(&self) -> Option<f64> {
        self.signal().map(Signal::snr_db)
    }

    #[getter]
    fn power_dbm(&self) -> Option<f64> {
        power_dbm(self.signal())
    }

    #[getter]
    fn destination_position(&self) -> PyResult<Option<Triple>> {
        Ok(self.located()?.map(|motion| triple(motion.position)))
    }

    #[getter]
    fn destination_velocity(&self) -> PyResult<Option<Triple>> {
        Ok(self.located()?.map(|motion| triple(motion.velocity)))
    }
}
