//! Augur: routing on demand that foresees broken links. `docs/augur.md` names what it builds on.
//!
//! A search finds a route. While data takes it, its nodes advertise it, as often as their links
//! change. The nodes beside it listen, and offer a short cut or a way round a link that fades out.

mod adverts;
mod config;
mod confirmation;
mod copies;
mod cost;
mod destination;
mod discovery;
mod flooding;
mod forwarding;
mod label;
mod pushback;
mod table;
pub mod wire;

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::links::{Link, LinkTable};
use manet_core::{
    Actions, Address, CommandError, Control, Input, InterfaceId, Interfaces, LoopGuard, Needs,
    Neighbour, Outgoing, PacketBuffer, Protocol, Rng, Route, Seen, Time, Tuning, earliest,
};
use serde_json::json;

use adverts::{AdvertTimer, DueOffer, Use};
pub use config::Config;
use discovery::{Discovery, Source};
use flooding::Waiting;
use label::Label;
use wire::{Body, Message};

/// The UDP port of Augur's messages.
pub const PORT: u16 = 6542;

const MAX_SEEN_SEARCHES: usize = 4096;
const SWEEP_INTERVAL: Duration = Duration::from_secs(5);

/// One node's Augur.
#[derive(Debug)]
pub struct Augur {
    config: Config,
    rng: Rng,
    interfaces: Interfaces,
    links: LinkTable,
    table: table::Table,
    next_sweep: Option<Time>,
    /// That of this node as a destination.
    label: Label,

    uses: BTreeMap<Address, Use>,
    advert_timer: AdvertTimer,
    offers_due: BTreeMap<Address, DueOffer>,

    sources: BTreeMap<Address, Source>,
    discoveries: BTreeMap<Address, Discovery>,
    search_id: u16,
    /// When the searches so far would have ended, at an even rate.
    searches_end: Time,
    seen_searches: Seen<(Address, u16)>,
    /// The answers passed on, by origin, target, its round, and the label that was asked for.
    seen_answers: Seen<(Address, Address, u32, Option<u32>)>,
    waiting: BTreeMap<(Address, u16), Waiting>,

    buffer: PacketBuffer,
    copies: copies::Copies,
    loop_guard: LoopGuard,
    /// The destination of the latest packet that came back, and when.
    circled: Option<(Address, Time)>,
}

impl Protocol for Augur {
    const NAME: &'static str = "augur";
    const TITLE: &'static str = "Augur";
    const NEEDS: Needs = Needs {
        radio: true,
        ..Needs::udp(PORT)
    };

    type Config = Config;

    fn tuning(config: &Config) -> Option<&Tuning> {
        Some(&config.tuning)
    }

    fn link_table(&mut self) -> Option<&mut LinkTable> {
        Some(&mut self.links)
    }

    fn translate(aodv_name: &str, value: &str) -> Option<(&'static str, String)> {
        let name = match aodv_name {
            "HelloInterval" => "AdvertInterval",
            "AllowedHelloLoss" => "AllowedAdvertLoss",
            _ => return None,
        };
        Some((name, value.to_owned()))
    }

    fn new(config: Config, mut rng: Rng) -> Self {
        Self {
            interfaces: Interfaces::default(),
            links: LinkTable::default(),
            table: BTreeMap::new(),
            next_sweep: None,
            label: Label(rng.below(1 << 32) as u32),
            uses: BTreeMap::new(),
            advert_timer: AdvertTimer::default(),
            offers_due: BTreeMap::new(),
            sources: BTreeMap::new(),
            discoveries: BTreeMap::new(),
            search_id: rng.below(1 << 16) as u16,
            searches_end: Time::ZERO,
            seen_searches: Seen::new(MAX_SEEN_SEARCHES, 2 * flooding::crossing_time(&config)),
            seen_answers: Seen::new(MAX_SEEN_SEARCHES, config.search_timeout),
            waiting: BTreeMap::new(),
            buffer: PacketBuffer::new(config.max_queue_len, config.max_queue_time),
            copies: copies::Copies::default(),
            loop_guard: LoopGuard::default(),
            circled: None,
            config,
            rng,
        }
    }

    fn command(
        &mut self,
        _now: Time,
        name: &str,
        argument: &str,
        out: &mut Actions,
    ) -> Result<String, CommandError> {
        let config = manet_core::changed::<Self>(&self.config, &[], name, argument)?;
        (self.buffer).set_limits(config.max_queue_len, config.max_queue_time, out);
        (self.seen_searches).set_lifetime(2 * flooding::crossing_time(&config));
        self.seen_answers.set_lifetime(config.search_timeout);
        self.config = config;
        Ok(String::new())
    }

    fn step(&mut self, now: Time, input: Input<'_>, out: &mut Actions) -> Option<Time> {
        self.links.observe(now, &input);
        match input {
            Input::InterfaceUp(interface) => {
                self.interfaces.up(interface);
                self.discoveries
                    .values_mut()
                    .for_each(|each| each.timeout = now);
            }
            Input::InterfaceDown(id) => {
                self.interfaces.down(id);
                self.links.retain(|link| link.neighbour().interface != id);
                self.sweep(now, out);
            }
            Input::Control(control) => self.receive(now, &control, out),
            Input::Data(packet) => self.receive_data(now, packet, out),
            Input::Arrived(arrived) => self.note_arrival(now, &arrived),
            Input::LinkFailed { neighbour, lost } => self.link_failed(now, neighbour, lost, out),
            Input::LinkRecovered(neighbour) => self.links.blacklist.clear(neighbour),
            Input::Overflow(header) => self.note_overflow(now, &header, out),
            Input::Deadline => self.wake(now, out),
            _ => {}
        }
        if !self.table.is_empty() {
            self.next_sweep.get_or_insert(now + SWEEP_INTERVAL);
        }
        earliest([
            self.next_sweep,
            self.advert_timer.next,
            self.buffer.deadline(),
            self.offers_due.values().map(|each| each.at).min(),
            self.waiting.values().map(|each| each.at).min(),
            self.discoveries.values().map(|each| each.timeout).min(),
        ])
    }

    fn next_hop(&self, now: Time, destination: Address) -> Option<Neighbour> {
        self.best_hop(now, destination).map(|(hop, _)| hop)
    }

    fn held_packets(&self) -> usize {
        self.buffer.len()
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        self.routing_table(now)
    }

    fn snapshot(&self, now: Time) -> serde_json::Value {
        let describe = |link: &Link| {
            let (neighbour, length) =
                (link.neighbour(), link.length(now, self.links.environment()));
            json!({"neighbour": neighbour, "length": length, "cost": self.link_cost(now, neighbour)})
        };
        json!({
            "speed": self.links.environment().speed(),
            "fading_db": self.links.environment().fading_db(),
            "neighbours": self.links.iter().map(describe).collect::<Vec<_>>(),
            "destinations": self.table,
            "in_use": self.uses,
            "searches": self.discoveries,
        })
    }
}

impl Augur {
    fn receive(&mut self, now: Time, control: &Control<'_>, out: &mut Actions) {
        let Some(Message { balance, body }) = out.parse(control.bytes) else {
            return;
        };
        let from = control.sender();
        self.links.note_balance(from, balance);
        match body {
            Body::Advert(entries) => {
                for entry in entries {
                    self.receive_entry(now, from, entry, out);
                }
            }
            Body::Pushback(destination) => self.receive_pushback(now, from, destination, out),
            Body::Search(search) => self.receive_search(now, from, search, out),
            Body::Answer(answer) => self.receive_answer(now, from, answer, out),
        }
    }

    fn wake(&mut self, now: Time, out: &mut Actions) {
        if self.next_sweep.take_if(|&mut at| at <= now).is_some() {
            self.sweep(now, out);
        }
        self.buffer.expire(now, out);
        self.tend_discoveries(now, out);
        self.pass_on_searches(now, out);
        self.send_due_offers(now, out);
        self.advertise_if_due(now, out);
    }

    fn link_cost(&self, now: Time, to: Neighbour) -> Option<u16> {
        cost::link_cost(&self.links, &self.config, now, to)
    }

    fn message(&self, interface: InterfaceId, body: Body) -> Message {
        let balance = self.links.balance(interface);
        Message { balance, body }
    }

    fn for_all(&self, interface: InterfaceId, body: Body) -> Outgoing {
        Outgoing::broadcast(interface, &self.message(interface, body))
    }

    fn broadcast(&self, body: &Body, out: &mut Actions) {
        for interface in self.interfaces.iter() {
            out.send(self.for_all(interface.id, body.clone()));
        }
    }

    /// The same, at a time that was drawn at random.
    fn broadcast_in_turn(&self, body: &Body, out: &mut Actions) {
        for interface in self.interfaces.iter() {
            out.send(self.for_all(interface.id, body.clone()).without_jitter());
        }
    }
}
