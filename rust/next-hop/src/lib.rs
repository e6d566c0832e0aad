//! A protocol in which each node chooses a packet's next hop among its neighbours, by a rule.
//!
//! You write the rule, a [`NextHop`]. [`Choosing`] does the rest: it sends beacons, keeps the
//! neighbours, holds packets that have no way yet, and chooses again when a link fails.

mod beacon;
mod rule;

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::parameter::{Source, millis, seconds};
use manet_core::{
    Actions, Address, Blacklist, Control, DropCause, Event, Input, Interfaces, LoopGuard, Lost,
    Needs, Neighbour, NeighbourTable, Outgoing, Packet, PacketBuffer, Protocol, Readings, Rng,
    Route, Signal, Ticker, Time, earliest,
};

use beacon::Beacon;
pub use rule::{Candidate, Choice, NextHop, POSITIONS};

/// The UDP port of the beacons.
pub const PORT: u16 = 6546;

/// Of a destination's latest next hop, in tables and traces.
const KIND: &str = "chosen";
const MAX_NEIGHBOURS: usize = 512;
/// Further destinations are served, but left out of the table.
const MAX_ROUTES: usize = 4096;

/// The warning of a rule that asks for energy where there is none.
pub const NO_BATTERY: &str = "its rule goes by energy, and a relay has no energy source, so it counts as having no limit. In a study, set energy";

manet_core::parameters! {
    /// The parameters that every rule has.
    pub struct Config {
        /// The mean time between a node's beacons.
        "BeaconInterval" beacon_interval: Duration = seconds(1), [millis(10), seconds(3600)], Source::Ours;
        /// After this many intervals without a beacon, a neighbour is given up.
        "AllowedBeaconLoss" allowed_beacon_loss: u8 = 3, [2, 100], Source::Ours;
        /// The most packets that wait for a next hop.
        "MaxQueueLen" max_queue_len: usize = 64, [1, 65536], Source::Ours;
        /// The longest that a packet waits for a next hop.
        "MaxQueueTime" max_queue_time: Duration = seconds(30), [millis(1), seconds(1_000_000)], Source::Ours;
    }
}

/// The protocol that routes by the rule `R`, under its name. A crate offers it as
/// `Registration::of::<Choosing<Mine>>()`.
#[derive(Debug)]
pub struct Choosing<R> {
    /// The rule, for a [`Wrapper`](manet_core::Wrapper) that gives it parameters.
    pub rule: R,
    config: Config,
    rng: Rng,
    interfaces: Interfaces,
    readings: Readings,
    ticker: Option<Ticker>,
    neighbours: NeighbourTable<(Time, Option<Signal>, Beacon)>,
    /// Those that are heard, but whose links keep failing.
    blacklist: Blacklist,
    chosen: BTreeMap<Address, Neighbour>,
    buffer: PacketBuffer,
    loop_guard: LoopGuard,
}

impl<R: NextHop> Protocol for Choosing<R> {
    const NAME: &'static str = R::NAME;
    const NEEDS: Needs = Needs {
        frames: true,
        queues: true,
        ..Needs::udp(PORT)
    }
    .and(R::NEEDS);

    type Config = Config;

    fn new(config: Config, rng: Rng) -> Self {
        Self {
            rule: R::default(),
            interfaces: Interfaces::default(),
            readings: Readings::default(),
            ticker: None,
            neighbours: NeighbourTable::new(MAX_NEIGHBOURS),
            blacklist: Blacklist::default(),
            chosen: BTreeMap::new(),
            buffer: PacketBuffer::new(config.max_queue_len, config.max_queue_time),
            loop_guard: LoopGuard::default(),
            config,
            rng,
        }
    }

    fn step(&mut self, now: Time, input: Input<'_>, out: &mut Actions) -> Option<Time> {
        self.readings.observe(&input);
        match input {
            Input::InterfaceUp(interface) => {
                self.interfaces.up(interface);
                let first = || Ticker::new(now, self.config.beacon_interval, &mut self.rng);
                self.ticker.get_or_insert_with(first);
            }
            Input::InterfaceDown(id) => {
                self.interfaces.down(id);
                self.forget(|each| each.interface == id, out);
            }
            Input::Control(control) => self.hear(now, &control, out),
            Input::Data(packet) => self.route(now, packet, out),
            Input::LinkFailed { neighbour, lost } => {
                if self.neighbours.contains(neighbour) {
                    self.blacklist.failed(now, neighbour);
                }
                self.forget(|each| each == neighbour, out);
                if let Lost::Data(packet) = lost {
                    self.route(now, packet, out);
                }
            }
            Input::LinkRecovered(neighbour) => self.blacklist.clear(neighbour),
            Input::Frame(frame) => {
                if let Some(neighbour) = frame.neighbour().filter(|_| frame.data.is_some()) {
                    self.rule.learn(now, neighbour, &frame);
                }
            }
            Input::Located(destination, motion) => self.buffer.relocate(destination, motion),
            Input::Deadline => self.tend(now, out),
            _ => {}
        }
        let beacon = self.ticker.as_ref().map(Ticker::deadline);
        earliest([beacon, self.neighbours.deadline(), self.buffer.deadline()])
    }

    fn held_packets(&self) -> usize {
        self.buffer.len()
    }

    fn next_hop(&self, _now: Time, destination: Address) -> Option<Neighbour> {
        self.chosen.get(&destination).copied()
    }

    fn routes(&self, _now: Time) -> Vec<Route> {
        let route = |(&destination, &next_hop)| Route {
            destination,
            next_hop,
            cost: 1,
            kind: KIND,
        };
        self.chosen.iter().map(route).collect()
    }
}

impl<R: NextHop> Choosing<R> {
    fn hear(&mut self, now: Time, control: &Control<'_>, out: &mut Actions) {
        let sender = control.sender();
        let Some(beacon) = out.parse::<Beacon>(control.bytes) else {
            return;
        };
        if self.blacklist.contains(now, sender)
            || (self.rule.needs().motion && beacon.motion.is_none())
        {
            return;
        }
        let is_new = !self.neighbours.contains(sender);
        let expiry = now + self.config.beacon_interval * self.config.allowed_beacon_loss.into();
        let latest = (now, control.signal, beacon);
        if let Some(known) = self.neighbours.heard(sender, expiry, || latest) {
            *known = latest;
        }
        if is_new {
            self.retry_waiting(now, out);
        }
    }

    fn tend(&mut self, now: Time, out: &mut Actions) {
        let silent = self.neighbours.expire(now);
        if !silent.is_empty() {
            self.forget(|each| silent.contains(&each), out);
        }
        self.buffer.expire(now, out);
        if (self.ticker.as_mut()).is_some_and(|ticker| ticker.tick(now, &mut self.rng)) {
            for interface in self.interfaces.iter() {
                let queue = self.readings.queue(interface.id).try_into();
                let beacon = Beacon {
                    motion: self.rule.needs().motion.then(|| self.readings.motion()),
                    joules: self.readings.energy().map(|joules| joules as f32),
                    queue: self.rule.needs().queues.then(|| queue.unwrap_or(u16::MAX)),
                };
                out.send(Outgoing::broadcast(interface.id, &beacon).without_jitter());
            }
            self.retry_waiting(now, out);
        }
    }

    fn forget(&mut self, is_gone: impl Fn(Neighbour) -> bool, out: &mut Actions) {
        let known: Vec<_> = self.neighbours.iter().map(|(each, _)| each).collect();
        for neighbour in known.into_iter().filter(|&each| is_gone(each)) {
            self.neighbours.remove(neighbour);
        }
        self.chosen.retain(|&destination, &mut next_hop| {
            if is_gone(next_hop) {
                out.route_changed(destination, KIND, None);
            }
            !is_gone(next_hop)
        });
    }

    fn route(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        if self.rule.needs().location && packet.destination_motion().is_none() {
            return out.drop(packet, DropCause::NoRoute);
        }
        match self.choose(now, &packet) {
            Some(next_hop) => self.forward(packet, next_hop, out),
            None => self.buffer.push(now, packet, out),
        }
    }

    /// A packet that stays keeps its place, and the time at which it expires.
    fn retry_waiting(&mut self, now: Time, out: &mut Actions) {
        let mut buffer = std::mem::replace(&mut self.buffer, PacketBuffer::new(0, Duration::ZERO));
        let mut next_hops = Vec::new();
        let leaving = buffer.take_if(|packet| {
            let next_hop = self.choose(now, packet);
            next_hops.extend(next_hop);
            next_hop.is_some()
        });
        self.buffer = buffer;
        for (packet, next_hop) in leaving.into_iter().zip(next_hops) {
            self.forward(packet, next_hop, out);
        }
    }

    fn choose(&mut self, now: Time, packet: &Packet) -> Option<Neighbour> {
        let neighbours: Vec<_> = (self.neighbours.iter())
            .filter(|(neighbour, _)| packet.may_leave_by(neighbour.interface))
            .map(|(neighbour, &(heard, signal, beacon))| Candidate {
                neighbour,
                age: now.since(heard),
                signal,
                beacon,
                needs: self.rule.needs(),
            })
            .collect();
        let mut all = neighbours.iter().map(|each| each.neighbour);
        let direct = (all.clone()).find(|each| each.address == packet.header.destination);
        if direct.is_some() || neighbours.is_empty() {
            return direct;
        }
        let choice = Choice {
            now,
            packet,
            node: &self.readings,
            neighbours: &neighbours,
        };
        let chosen = self.rule.choose(&choice, &mut self.rng)?;
        let is_known = all.any(|each| each == chosen);
        assert!(
            is_known,
            "{} chose {chosen}, which is no neighbour",
            R::NAME
        );
        Some(chosen)
    }

    fn forward(&mut self, packet: Packet, next_hop: Neighbour, out: &mut Actions) {
        if self.loop_guard.circles(&packet, next_hop) {
            return out.drop(packet, DropCause::Loop);
        }
        let destination = packet.header.destination;
        // A sink has no battery, but relays nothing either.
        if self.rule.needs().energy
            && packet.previous_hop().is_some()
            && self.readings.energy().is_none()
        {
            out.report(Event::Warning(NO_BATTERY));
        }
        if (self.chosen.len() < MAX_ROUTES || self.chosen.contains_key(&destination))
            && self.chosen.insert(destination, next_hop) != Some(next_hop)
        {
            out.route_changed(destination, KIND, Some(next_hop));
        }
        out.forward(packet, next_hop);
    }
}
