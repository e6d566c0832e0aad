//! What a host tells a protocol, as objects that Python can keep.

use manet_core::{self as core, Carrier, Control, FrameOutcome, Signal, Vector};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::values::seconds;

pub type Triple = (f64, f64, f64);

pub fn triple(vector: Vector) -> Triple {
    (vector.x, vector.y, vector.z)
}

pub fn power_dbm(signal: Option<Signal>) -> Option<f64> {
    signal.map(|signal| signal.power_dbm)
}

#[pyclass(frozen, get_all, module = "adaptive_manet")]
pub struct Message {
    data: Py<PyBytes>,
    sender: u32,
    destination: Option<u32>,
    is_broadcast: bool,
    ttl: u8,
    snr_db: Option<f64>,
    power_dbm: Option<f64>,
}

impl Message {
    pub fn new(py: Python<'_>, control: &Control<'_>) -> Self {
        Self {
            data: PyBytes::new(py, control.bytes).unbind(),
            sender: control.source.to_bits(),
            destination: match control.carrier {
                Carrier::Udp => None,
                Carrier::RoutingHeader { destination, .. } => Some(destination.to_bits()),
            },
            is_broadcast: control.broadcast,
            ttl: control.ttl,
            snr_db: control.signal.map(Signal::snr_db),
            power_dbm: power_dbm(control.signal),
        }
    }
}

#[pyclass(frozen, get_all, module = "adaptive_manet")]
pub struct Observed {
    source: u32,
    destination: u32,
    identification: u16,
    size: u16,
    ttl: u8,
    previous_hop: Option<u32>,
    routing_header: Py<PyBytes>,
    snr_db: Option<f64>,
    power_dbm: Option<f64>,
}

impl Observed {
    pub fn new(py: Python<'_>, observed: &core::Observed<'_>) -> Self {
        Self {
            source: observed.header.source.to_bits(),
            destination: observed.header.destination.to_bits(),
            identification: observed.header.identification,
            size: observed.header.payload_size,
            ttl: observed.header.ttl,
            previous_hop: observed.sender.map(u32::from),
            routing_header: PyBytes::new(py, observed.routing_header).unbind(),
            snr_db: observed.signal.map(Signal::snr_db),
            power_dbm: power_dbm(observed.signal),
        }
    }
}

#[pyclass(frozen, get_all, module = "adaptive_manet")]
pub struct Frame {
    neighbour: Option<u32>,
    destination: Option<u32>,
    acknowledged: bool,
    waited: f64,
    on_air: f64,
    took: f64,
    transmissions: u32,
    bits_per_second: Option<f64>,
}

impl From<&FrameOutcome> for Frame {
    fn from(frame: &FrameOutcome) -> Self {
        Self {
            neighbour: frame.to.map(u32::from),
            destination: frame.data.map(|header| header.destination.to_bits()),
            acknowledged: frame.acknowledged,
            waited: seconds(frame.waited),
            on_air: seconds(frame.on_air),
            took: seconds(frame.took),
            transmissions: frame.transmissions,
            bits_per_second: frame.bits_per_second,
        }
    }
}

#[pyclass(frozen, get_all, module = "adaptive_manet")]
pub struct Radio {
    transmit_dbm: f64,
    detection_dbm: f64,
    least_snr_db: f64,
    bits_per_second: Option<f64>,
    range: Option<f64>,
}

impl From<core::Radio> for Radio {
    fn from(radio: core::Radio) -> Self {
        Self {
            transmit_dbm: radio.transmit_dbm,
            detection_dbm: radio.detection_dbm,
            least_snr_db: radio.least_snr_db,
            bits_per_second: radio.bits_per_second,
            range: radio.range_m,
        }
    }
}
