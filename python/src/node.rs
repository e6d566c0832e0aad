//! The base class of a whole protocol: what its node knows, and what it can do.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use manet_core::wire::{WireError, is_node_address};
use manet_core::{
    Action, Actions, Address, Carrier, DropCause, Event, Interface, Motion, Needs, Neighbour,
    Outgoing, PacketBuffer, Readings, Rng, Route, Ticker, Time, TxPower,
};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::inputs::{Radio, Triple, triple};
use crate::packet::{Loans, Packet};
use crate::timers::{Task, Timer, Timers};
use crate::values::{lasting, require, span};

pub const ROLE_TRACE: &str = "Role";
pub const EXCHANGE_TRACE: &str = "Notes";
/// What a message is counted as, unless the user names its kind.
pub const MESSAGE: &str = "Message";
const ROUTE_KIND: &str = "own";
/// The most that UDP carries over IPv4.
const LONGEST_MESSAGE: usize = 65_507;
const CAUSES: [DropCause; 11] = [
    DropCause::NoRoute,
    DropCause::DiscoveryFailed,
    DropCause::RepairFailed,
    DropCause::LinkFailed,
    DropCause::BufferFull,
    DropCause::BufferTimeout,
    DropCause::Congestion,
    DropCause::Loop,
    DropCause::BadHeader,
    DropCause::Deliberate,
    DropCause::Duplicate,
];

pub struct State {
    pub now: Time,
    pub needs: Needs,
    pub interface: Interface,
    pub rng: Rng,
    pub readings: Readings,
    pub radio: Option<manet_core::Radio>,
    pub battery: Option<f64>,
    pub actions: Actions,
    pub timers: Timers,
    pub loans: Arc<Loans>,
    pub buffer: PacketBuffer,
    pub routes: BTreeMap<Address, Route>,
    pub role: String,
    /// Whether the user has rejected the message in hand.
    pub is_rejected: bool,
}

/// Only a host gives it a state.
#[pyclass(subclass, module = "adaptive_manet")]
pub struct Node(pub Option<Box<State>>);

fn no_host() -> PyErr {
    PyRuntimeError::new_err("a protocol acts only within a run, which makes its objects itself")
}

impl Node {
    pub fn state(&self) -> PyResult<&State> {
        self.0.as_deref().ok_or_else(no_host)
    }

    pub fn state_mut(&mut self) -> PyResult<&mut State> {
        self.0.as_deref_mut().ok_or_else(no_host)
    }

    fn motion(&self) -> PyResult<Motion> {
        let state = self.state()?;
        require(state.needs.motion, "motion").map(|()| state.readings.motion())
    }
}

impl State {
    fn neighbour(&self, address: u32) -> PyResult<Neighbour> {
        let (address, interface) = (Address::from(address), self.interface.id);
        if address.octets()[0] == 0 {
            let fault = format!(
                "a neighbour is an address, and {} is none",
                address.to_bits()
            );
            return Err(PyValueError::new_err(fault));
        }
        if !is_node_address(address) || address == self.interface.address {
            let fault = format!("{address} cannot be a neighbour of this node");
            return Err(PyValueError::new_err(fault));
        }
        Ok(Neighbour { address, interface })
    }

    /// The host reads the four bytes of RFC 4728, 6.1.
    fn check_header(&self, bytes: &[u8]) -> PyResult<()> {
        require(self.needs.routing_header, "routing_header")?;
        match bytes {
            [_, _, high, low, rest @ ..]
                if usize::from(u16::from_be_bytes([*high, *low])) == rest.len() =>
            {
                Ok(())
            }
            _ => Err(PyValueError::new_err(
                "a routing header starts with the next protocol, a byte of flags, and two bytes for the length of the rest",
            )),
        }
    }
}

#[pymethods]
impl Node {
    #[new]
    fn new() -> Self {
        Self(None)
    }

    #[getter]
    fn now(&self) -> PyResult<f64> {
        Ok(self.state()?.now.as_secs_f64())
    }

    #[getter]
    fn mtu(&self) -> PyResult<u16> {
        Ok(self.state()?.interface.mtu)
    }

    #[getter]
    fn has_link_feedback(&self) -> PyResult<bool> {
        Ok(self.state()?.interface.link_feedback)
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
    fn energy(&self) -> PyResult<f64> {
        let state = self.state()?;
        require(state.needs.energy, "energy")?;
        Ok(state.readings.energy().unwrap_or(f64::INFINITY))
    }

    #[getter]
    fn battery(&self) -> PyResult<f64> {
        let state = self.state()?;
        require(state.needs.battery, "battery").map(|()| state.battery.unwrap_or(1.0))
    }

    #[getter]
    fn queue(&self) -> PyResult<usize> {
        let state = self.state()?;
        require(state.needs.queues, "queues").map(|()| state.readings.queue(state.interface.id))
    }

    #[getter]
    fn radio(&self) -> PyResult<Option<Radio>> {
        let State { needs, radio, .. } = self.state()?;
        require(needs.radio || needs.motion || needs.frames, "radio")?;
        Ok(radio.map(Radio::from))
    }

    #[pyo3(signature = (neighbour, data, *, kind = MESSAGE, delay = None, ttl = 1, power_reduction = 0.0, between = None))]
    #[allow(clippy::too_many_arguments, reason = "Python names them")]
    fn send(
        &mut self,
        neighbour: Option<u32>,
        data: &[u8],
        kind: &str,
        delay: Option<f64>,
        ttl: u8,
        power_reduction: f64,
        between: Option<(u32, u32)>,
    ) -> PyResult<()> {
        let state = self.state_mut()?;
        if ttl == 0 || data.len() > LONGEST_MESSAGE {
            let limits = format!("a message has a ttl from 1, and at most {LONGEST_MESSAGE} bytes");
            return Err(PyValueError::new_err(limits));
        }
        let to = neighbour.map(|each| state.neighbour(each)).transpose()?;
        let mut message = Outgoing {
            kind: lasting(kind)?,
            interface: state.interface.id,
            to: to.map(|neighbour| neighbour.address),
            carrier: Carrier::Udp,
            ttl,
            delay: Duration::ZERO,
            power: TxPower::lowered_by(power_reduction),
            bytes: data.to_vec(),
        };
        if let Some((source, destination)) = between {
            state.check_header(&message.bytes)?;
            message = message.between(source.into(), destination.into());
        }
        state
            .actions
            .send(match delay.map(|it| span("delay", it)).transpose()? {
                None => message,
                Some(Duration::ZERO) => message.without_jitter(),
                Some(delay) => message.after(delay),
            });
        Ok(())
    }

    #[pyo3(signature = (data, *, kind = MESSAGE, delay = None, ttl = 1, power_reduction = 0.0, between = None))]
    fn broadcast(
        &mut self,
        data: &[u8],
        kind: &str,
        delay: Option<f64>,
        ttl: u8,
        power_reduction: f64,
        between: Option<(u32, u32)>,
    ) -> PyResult<()> {
        self.send(None, data, kind, delay, ttl, power_reduction, between)
    }

    fn reject(&mut self) -> PyResult<()> {
        let state = self.state_mut()?;
        state.is_rejected = true;
        (state.actions).report(Event::ControlRejected(WireError::Invalid("message")));
        Ok(())
    }

    fn sender_is(&mut self, neighbour: u32) -> PyResult<()> {
        let state = self.state_mut()?;
        let sender = state.neighbour(neighbour)?.address;
        state.actions.push(Action::SenderIs(sender));
        Ok(())
    }

    #[pyo3(signature = (packet, neighbour, *, power_reduction = 0.0))]
    fn forward(
        &mut self,
        packet: &mut Packet,
        neighbour: u32,
        power_reduction: f64,
    ) -> PyResult<()> {
        let state = self.state_mut()?;
        let next_hop = state.neighbour(neighbour)?;
        if !packet.routing_header.is_empty() {
            state.check_header(&packet.routing_header)?;
        }
        let packet = state.loans.take_back(packet)?;
        (state.actions).forward_at(packet, next_hop, TxPower::lowered_by(power_reduction));
        Ok(())
    }

    fn deliver(&mut self, packet: &mut Packet) -> PyResult<()> {
        let state = self.state_mut()?;
        if packet.header.destination != state.interface.address {
            return Err(PyValueError::new_err("this packet is for another node"));
        }
        state.actions.deliver(state.loans.take_back(packet)?);
        Ok(())
    }

    #[pyo3(signature = (packet, cause = "no_route"))]
    fn drop(&mut self, packet: &mut Packet, cause: &str) -> PyResult<()> {
        let Some(cause) = CAUSES.into_iter().find(|each| each.name() == cause) else {
            let all = CAUSES.map(DropCause::name).join(", ");
            let fault = format!("a cause is one of {all}, not {cause:?}");
            return Err(PyValueError::new_err(fault));
        };
        let state = self.state_mut()?;
        state.actions.drop(state.loans.take_back(packet)?, cause);
        Ok(())
    }

    fn hold(&mut self, packet: &mut Packet) -> PyResult<()> {
        let state = self.state_mut()?;
        let packet = state.loans.take_back(packet)?;
        state.buffer.push(state.now, packet, &mut state.actions);
        Ok(())
    }

    #[pyo3(signature = (destination = None))]
    fn take_held(&mut self, destination: Option<u32>) -> PyResult<Vec<Packet>> {
        let state = self.state_mut()?;
        let is_wanted = |each: Address| destination.is_none_or(|wanted| each.to_bits() == wanted);
        let taken = (state.buffer).take_if(|packet| is_wanted(packet.header.destination));
        Ok(taken.into_iter().map(|it| state.loans.lend(it)).collect())
    }

    #[pyo3(signature = (seconds, function, *arguments))]
    fn after(
        &mut self,
        seconds: f64,
        function: Py<PyAny>,
        arguments: Bound<'_, PyTuple>,
    ) -> PyResult<Py<Timer>> {
        let (py, state) = (arguments.py(), self.state_mut()?);
        // A deadline must lie in the future.
        let due = state.now + span("a timer's wait", seconds)?.max(Duration::from_nanos(1));
        state.timers.set(
            py,
            due,
            Task {
                function,
                arguments: arguments.unbind(),
                ticker: None,
            },
        )
    }

    #[pyo3(signature = (seconds, function, *arguments))]
    fn every(
        &mut self,
        seconds: f64,
        function: Py<PyAny>,
        arguments: Bound<'_, PyTuple>,
    ) -> PyResult<Py<Timer>> {
        let (py, state) = (arguments.py(), self.state_mut()?);
        if !(1e-6..=1e9).contains(&seconds) {
            let fault = format!("a period is from 1e-6 to 1e9 seconds, not {seconds}");
            return Err(PyValueError::new_err(fault));
        }
        let ticker = Ticker::new(state.now, span("a period", seconds)?, &mut state.rng);
        let due = ticker.deadline().max(state.now + Duration::from_nanos(1));
        state.timers.set(
            py,
            due,
            Task {
                function,
                arguments: arguments.unbind(),
                ticker: Some(ticker),
            },
        )
    }

    #[pyo3(signature = (destination, next_hop, cost = 1))]
    fn set_route(&mut self, destination: u32, next_hop: u32, cost: u32) -> PyResult<()> {
        let state = self.state_mut()?;
        let (destination, next_hop) = (destination.into(), state.neighbour(next_hop)?);
        let route = Route {
            destination,
            next_hop,
            cost,
            kind: ROUTE_KIND,
        };
        if (state.routes.insert(destination, route)).is_none_or(|old| old.next_hop != next_hop) {
            (state.actions).route_changed(destination, ROUTE_KIND, Some(next_hop));
        }
        Ok(())
    }

    fn remove_route(&mut self, destination: u32) -> PyResult<()> {
        let state = self.state_mut()?;
        if state.routes.remove(&destination.into()).is_some() {
            (state.actions).route_changed(destination.into(), ROUTE_KIND, None);
        }
        Ok(())
    }

    fn next_hop(&self, destination: u32) -> PyResult<Option<u32>> {
        let route = self.state()?.routes.get(&destination.into());
        Ok(route.map(|route| route.next_hop.address.into()))
    }

    fn destinations_via(&self, neighbour: u32) -> PyResult<Vec<u32>> {
        let routes = self.state()?.routes.values();
        let via = routes.filter(|route| route.next_hop.address.to_bits() == neighbour);
        Ok(via.map(|route| route.destination.into()).collect())
    }

    fn set_role(&mut self, role: String) -> PyResult<()> {
        let state = self.state_mut()?;
        if role != state.role {
            state.actions.state_changed(ROLE_TRACE, &state.role, &role);
            state.role = role;
        }
        Ok(())
    }

    fn note(&mut self, outcome: &str) -> PyResult<()> {
        let state = self.state_mut()?;
        state.actions.report(Event::Exchange {
            trace: EXCHANGE_TRACE,
            peer: Address::UNSPECIFIED,
            subject: state.interface.address,
            outcome: lasting(outcome)?,
        });
        Ok(())
    }

    fn warn(&mut self, text: &str) -> PyResult<()> {
        (self.state_mut()?.actions).report(Event::Warning(lasting(text)?));
        Ok(())
    }
}
