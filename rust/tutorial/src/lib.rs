//! A whole protocol to start your own from: each node floods its address now and then, and a
//! route leads back the way that the first copy came. It is for learning, not for studies.
//! `examples/python/flooding.py` is the same protocol in Python.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::parameter::{Source, millis, seconds};
use manet_core::wire::{BufMut, Message, Reader, WireError, put_address};
use manet_core::{
    Actions, Address, Input, Interfaces, Lost, Needs, Neighbour, Outgoing, Packet, PacketBuffer,
    Protocol, Rng, Route, Ticker, Time, TxPower, earliest,
};

const KIND: &str = "flooded";
const MAX_ROUTES: usize = 1024;

manet_core::parameters! {
    /// The example's parameters.
    pub struct Config {
        /// The time between a node's floods. A route lasts three times as long.
        "Interval" interval: Duration = seconds(2), [millis(100), seconds(600)], Source::Ours;
        /// How many dB below the radio's own power the node transmits.
        "PowerReduction" power_reduction: f64 = 0.0, [0.0, 100.0], Source::Ours;
    }
}

struct Announcement {
    origin: Address,
    number: u16,
    hops: u8,
}

impl Message for Announcement {
    fn kind(&self) -> &'static str {
        "Announcement"
    }

    fn write(&self, out: &mut Vec<u8>) {
        put_address(out, self.origin);
        out.put_u16(self.number);
        out.put_u8(self.hops);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        Ok(Self {
            origin: reader.node_address()?,
            number: reader.u16()?,
            hops: reader.u8()?,
        })
    }
}

/// The newest flood of a node.
#[derive(Debug)]
struct Flood {
    number: u16,
    heard: Time,
}

/// One node of the example.
#[derive(Debug)]
pub struct Tutorial {
    config: Config,
    rng: Rng,
    interfaces: Interfaces,
    ticker: Option<Ticker>,
    number: u16,
    floods: BTreeMap<Address, Flood>,
    routes: BTreeMap<Address, Route>,
    /// Until when a neighbour whose link failed is ignored, since it may not hear us at all.
    shunned: BTreeMap<Neighbour, Time>,
    waiting: PacketBuffer,
}

impl Protocol for Tutorial {
    const NAME: &'static str = "tutorial";
    const NEEDS: Needs = Needs::udp(6549);

    type Config = Config;

    fn new(config: Config, rng: Rng) -> Self {
        Self {
            config,
            rng,
            interfaces: Interfaces::default(),
            ticker: None,
            number: 0,
            floods: BTreeMap::new(),
            routes: BTreeMap::new(),
            shunned: BTreeMap::new(),
            waiting: PacketBuffer::new(64, seconds(30)),
        }
    }

    fn step(&mut self, now: Time, input: Input<'_>, out: &mut Actions) -> Option<Time> {
        match input {
            Input::InterfaceUp(interface) => {
                self.interfaces.up(interface);
                let first = || Ticker::new(now, self.config.interval, &mut self.rng);
                self.ticker.get_or_insert_with(first);
            }
            Input::InterfaceDown(id) => _ = self.interfaces.down(id),
            Input::Control(control) => {
                if let Some(announcement) = out.parse(control.bytes) {
                    self.receive(now, control.sender(), announcement, out);
                }
            }
            Input::Data(packet) => self.route(now, packet, out),
            Input::LinkFailed { neighbour, lost } => {
                (self.shunned).insert(neighbour, now + self.config.interval * 2);
                self.remove_routes(|route| route.next_hop == neighbour, out);
                // A packet that its link gave up on is ours again, and must end too.
                if let Lost::Data(packet) = lost {
                    self.route(now, packet, out);
                }
            }
            Input::Deadline => self.wake(now, out),
            _ => {}
        }
        let tick = self.ticker.as_ref().map(Ticker::deadline);
        earliest([tick, self.waiting.deadline()])
    }

    fn held_packets(&self) -> usize {
        self.waiting.len()
    }

    fn routes(&self, _now: Time) -> Vec<Route> {
        self.routes.values().cloned().collect()
    }

    fn snapshot(&self, _now: Time) -> serde_json::Value {
        serde_json::json!({ "number": self.number })
    }
}

impl Tutorial {
    fn power(&self) -> TxPower {
        TxPower::lowered_by(self.config.power_reduction)
    }

    fn route(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        match self.routes.get(&packet.header.destination) {
            Some(route) => out.forward_at(packet, route.next_hop, self.power()),
            None => self.waiting.push(now, packet, out),
        }
    }

    fn remove_routes(&mut self, is_gone: impl Fn(&Route) -> bool, out: &mut Actions) {
        self.routes.retain(|&destination, route| {
            if is_gone(route) {
                out.route_changed(destination, KIND, None);
            }
            !is_gone(route)
        });
    }

    fn wake(&mut self, now: Time, out: &mut Actions) {
        self.waiting.expire(now, out);
        if !(self.ticker.as_mut()).is_some_and(|ticker| ticker.tick(now, &mut self.rng)) {
            return;
        }
        self.shunned.retain(|_, until| *until > now);
        let mut floods = std::mem::take(&mut self.floods);
        floods.retain(|_, flood| flood.heard + self.config.interval * 3 > now);
        self.remove_routes(|route| !floods.contains_key(&route.destination), out);
        self.floods = floods;
        self.number = self.number.wrapping_add(1);
        if let Some(origin) = self.interfaces.main_address() {
            let (number, hops) = (self.number, 0);
            self.flood(
                &Announcement {
                    origin,
                    number,
                    hops,
                },
                out,
            );
        }
    }

    fn receive(&mut self, now: Time, sender: Neighbour, heard: Announcement, out: &mut Actions) {
        let Announcement { origin, number, .. } = heard;
        let is_new = match self.floods.get(&origin) {
            // Numbers wrap around.
            Some(known) => (number.wrapping_sub(known.number) as i16) > 0,
            None => self.floods.len() < MAX_ROUTES && !self.interfaces.owns(origin),
        };
        let is_shunned = self.shunned.get(&sender).is_some_and(|until| *until > now);
        let Some(hops) = heard.hops.checked_add(1).filter(|_| is_new && !is_shunned) else {
            return;
        };
        self.floods.insert(origin, Flood { number, heard: now });
        let route = Route {
            destination: origin,
            next_hop: sender,
            cost: hops.into(),
            kind: KIND,
        };
        if (self.routes.insert(origin, route)).is_none_or(|old| old.next_hop != sender) {
            out.route_changed(origin, KIND, Some(sender));
        }
        self.flood(&Announcement { hops, ..heard }, out);
        for packet in self.waiting.take(origin) {
            self.route(now, packet, out);
        }
    }

    fn flood(&self, announcement: &Announcement, out: &mut Actions) {
        for interface in self.interfaces.iter() {
            // The router adds the jitter that keeps neighbours from sending at once.
            let message = Outgoing::broadcast(interface.id, announcement);
            out.send_at(message, self.power());
        }
    }
}
