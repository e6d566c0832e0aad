//! A subclass of `Protocol`, as a protocol: each input becomes a call of one of its methods.

use std::time::Duration;

use manet_core::parameter::{Source, millis, seconds};
use manet_core::{
    Actions, Address, Event, Input, Interface, Lost, Needs, Neighbour, PacketBuffer, Protocol,
    Readings, Rng, Route, Time, TraceKind, TraceSpec, earliest,
};
use pyo3::prelude::*;
use pyo3::{PyClassGuardMut, intern};

use crate::class::{Config, Instance, Recipe};
use crate::inputs::{Frame, Message, Observed};
use crate::node::{EXCHANGE_TRACE, MESSAGE, Node, ROLE_TRACE, State};
use crate::packet::Loans;

manet_core::parameters! {
    /// What every such protocol has.
    pub struct Holding {
        /// The most packets that `hold` keeps.
        "MaxQueueLen" max_queue_len: usize = 64, [1, 65536], Source::Ours;
        /// The longest that `hold` keeps a packet.
        "MaxQueueTime" max_queue_time: Duration = seconds(30), [millis(1), seconds(1_000_000)], Source::Ours;
    }
}

pub struct Whole {
    recipe: Recipe,
    holding: Holding,
    rng: Rng,
    /// Those that come before the interface, and so before the object.
    early: Readings,
    instance: Option<Instance>,
    held: usize,
}

fn node<'a>(object: &'a Bound<'_, PyAny>) -> PyResult<PyClassGuardMut<'a, Node>> {
    Ok(object.extract()?)
}

impl Protocol for Whole {
    const NAME: &'static str = "python";
    const NEEDS: Needs = Needs::NONE;
    const TRACES: &'static [TraceSpec] = &[
        TraceSpec {
            name: ROLE_TRACE,
            kind: TraceKind::Change,
            meaning: "The protocol has called set_role.",
        },
        TraceSpec {
            name: EXCHANGE_TRACE,
            kind: TraceKind::Exchange,
            meaning: "The protocol has called note.",
        },
    ];

    type Config = Config<Holding>;

    fn needs(config: &Self::Config) -> Needs {
        Needs::udp(config.class().port).and(config.class().needs)
    }

    fn new(config: Self::Config, rng: Rng) -> Self {
        Self {
            recipe: Recipe::new(&config, &rng),
            holding: config.base,
            rng,
            early: Readings::default(),
            instance: None,
            held: 0,
        }
    }

    fn step(&mut self, now: Time, input: Input<'_>, out: &mut Actions) -> Option<Time> {
        let mut input = Some(input);
        if self.instance.is_none() {
            match input.take()? {
                Input::InterfaceUp(interface) => self.start(now, interface),
                Input::Data(packet) => out.drop(packet, manet_core::DropCause::InterfaceDown),
                other => self.early.observe(&other),
            }
        }
        let instance = self.instance.as_ref()?;
        let (deadline, held) = instance.call(now, |object| {
            if let Some(input) = input {
                handle(instance, object, now, input)?;
            }
            let mut node = node(object)?;
            let state = node.state_mut()?;
            state.loans.check()?;
            state.actions.drain().for_each(|action| out.push(action));
            let deadline = earliest([state.timers.deadline(), state.buffer.deadline()]);
            Ok((deadline, state.loans.count() + state.buffer.len()))
        });
        self.held = held;
        deadline
    }

    fn held_packets(&self) -> usize {
        self.held
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        self.read(now, |state| state.routes.values().cloned().collect())
    }

    fn next_hop(&self, now: Time, destination: Address) -> Option<Neighbour> {
        self.read(now, |state| Some(state.routes.get(&destination)?.next_hop))
    }
}

impl Whole {
    fn start(&mut self, now: Time, interface: Interface) {
        let needs = self.recipe.class.needs;
        let state = State {
            now,
            needs,
            interface,
            rng: self.rng.clone(),
            readings: std::mem::take(&mut self.early),
            radio: None,
            battery: None,
            actions: Actions::default(),
            timers: Default::default(),
            loans: Loans::new(needs.location),
            buffer: PacketBuffer::new(self.holding.max_queue_len, self.holding.max_queue_time),
            routes: Default::default(),
            role: "none".to_owned(),
            is_rejected: false,
        };
        self.instance = Some(self.recipe.make(now, interface.address, |object| {
            node(object)?.0 = Some(Box::new(state));
            Ok(())
        }));
    }

    fn read<T: Default>(&self, now: Time, read: impl FnOnce(&State) -> T) -> T {
        let read = |object: &Bound<'_, PyAny>| Ok(read(node(object)?.state()?));
        (self.instance.as_ref()).map_or_else(T::default, |instance| instance.call(now, read))
    }
}

impl Drop for Whole {
    /// Its timers refer to the object, in a circle that Python cannot see.
    fn drop(&mut self) {
        if let Some(instance) = &self.instance {
            Python::attach(|py| drop(node(instance.object.bind(py)).map(|mut it| it.0.take())));
        }
    }
}

/// No borrow of the node may last while the user's code runs.
fn handle(
    instance: &Instance,
    object: &Bound<'_, PyAny>,
    now: Time,
    input: Input<'_>,
) -> PyResult<()> {
    let py = object.py();
    macro_rules! tell {
        ($method:literal $(, $argument:expr)*) => {
            if instance.class.handles($method) {
                object.call_method1(intern!(py, $method), ($($argument,)*))?;
            }
        };
    }
    let loans = {
        let mut node = node(object)?;
        let state = node.state_mut()?;
        (state.now, state.is_rejected) = (now, false);
        state.readings.observe(&input);
        match input {
            Input::Radio(radio) => state.radio = Some(radio),
            Input::Battery(share) => state.battery = Some(share),
            Input::Located(destination, motion) => state.buffer.relocate(destination, motion),
            Input::Deadline => state.buffer.expire(now, &mut state.actions),
            _ => {}
        }
        state.loans.clone()
    };
    match input {
        Input::InterfaceUp(_) => tell!("on_interface_up"),
        Input::InterfaceDown(_) => tell!("on_interface_down"),
        Input::Control(control) => {
            tell!("on_message", Message::new(py, &control));
            let mut node = node(object)?;
            let state = node.state_mut()?;
            if !state.is_rejected {
                (state.actions).report(Event::ControlReceived { kind: MESSAGE });
            }
        }
        Input::Data(packet) => {
            _ = object.call_method1(intern!(py, "on_data"), (loans.lend(packet),))?
        }
        Input::Arrived(observed) => tell!("on_arrived", Observed::new(py, &observed)),
        Input::Overheard(observed) => tell!("on_overheard", Observed::new(py, &observed)),
        Input::LinkFailed { neighbour, lost } => {
            let neighbour = neighbour.address.to_bits();
            let (packet, control) = match lost {
                Lost::Data(packet) => (Some(loans.lend(packet)), None),
                Lost::Control(control) => (None, Some(control)),
                Lost::Other => (None, None),
            };
            object.call_method1(intern!(py, "on_link_failed"), (neighbour, packet))?;
            if let Some(control) = control {
                tell!("on_message_lost", neighbour, Message::new(py, &control));
            }
        }
        Input::LinkRecovered(neighbour) => tell!("on_link_recovered", neighbour.address.to_bits()),
        Input::Frame(frame) => tell!("on_frame", Frame::from(&frame)),
        Input::QueueDrops(frames) => tell!("on_queue_drops", frames),
        Input::Deadline => loop {
            let due = {
                let mut node = node(object)?;
                let state = node.state_mut()?;
                state.timers.take(py, now, &mut state.rng)
            };
            let Some((function, arguments)) = due else {
                break;
            };
            function.call1(py, arguments.bind(py))?;
        },
        _ => {}
    }
    Ok(())
}
