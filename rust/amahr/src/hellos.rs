//! Neighbour discovery: HELLOs, and how long each keeps its sender (4.3, 4.5).

use manet_core::{Actions, InterfaceId, Neighbour, Outgoing, Ticker, Time, earliest};
use serde::Serialize;

use crate::wire::{Hello, Message, Sender};
use crate::{Amahr, Mode};

/// A HELLO that acknowledges so many still fits a frame.
pub const MAX_NEIGHBOURS: usize = 200;

/// What a neighbour has last said of itself.
#[derive(Debug, Serialize)]
pub struct Peer {
    pub mode: Mode,
    /// The data packets that it transmits in a second.
    pub load: u16,
}

impl Amahr {
    /// Tuned, how many times more a proactive node under high load may lose. Collisions are then the
    /// likely cause of a loss, and the updates for a false break would cause more of them.
    pub(crate) fn crowd_patience(&self) -> u8 {
        let patience = self.config.crowd_patience;
        match patience > 1 && self.mode().is_proactive() && self.load() > self.config.high_load {
            true => patience,
            false => 1,
        }
    }

    /// Keeps a neighbour for a multiple of its own interval. Says whether the table has room for it.
    pub(crate) fn note_sender(&mut self, now: Time, neighbour: Neighbour, sender: Sender) -> bool {
        // The last HELLO allowed for may come a quarter of an interval late.
        let interval = sender.hello_interval;
        let hold_time = interval * (u32::from(self.config.allowed_hello_loss) + 1) + interval / 4;
        let reports_breaks = (self.aodv.interfaces().get(neighbour.interface))
            .is_some_and(|each| each.link_feedback);
        let hold_time = match reports_breaks && sender.stance.mode.is_proactive() {
            true => hold_time * self.crowd_patience().into(),
            false => hold_time,
        };
        let mode = sender.stance.mode;
        let new = || Peer { mode, load: 0 };
        let Some(peer) = self.links.keep(now, neighbour, hold_time, new) else {
            return false;
        };
        peer.mode = mode;
        self.aodv.heard(now, neighbour);
        self.wrp.note_sender(now, neighbour, sender);
        true
    }

    /// Any frame shows that a known neighbour is still there.
    pub(crate) fn heard(&mut self, now: Time, neighbour: Neighbour) {
        self.aodv.heard(now, neighbour);
        if self.links.renew(now, neighbour) {
            self.wrp.set_failed(neighbour, false);
        }
    }

    pub(crate) fn receive_hello(&mut self, now: Time, from: Neighbour, hello: &Hello) {
        if let Some(peer) = self.links.data_mut(from) {
            peer.load = hello.load;
        }
        if self.wrp.receive_hello(now, from, hello) {
            self.schedule_early_hello(now);
        }
        self.compare_plans(now, hello.plan);
    }

    /// In MODE 1, has the next HELLO go out as soon as a proactive node's would.
    pub(crate) fn schedule_early_hello(&mut self, now: Time) {
        if !self.mode().is_proactive() && self.early_hello.is_none() {
            let interval = self.config.proactive_hello_interval;
            self.early_hello = Some(now + (interval - self.rng.jitter(interval / 2)));
        }
    }

    /// Starts the HELLOs of the present mode.
    pub(crate) fn restart_hellos(&mut self, now: Time) {
        let interval = self.config.hello_interval(self.mode());
        self.hellos = Some(Ticker::new(now, interval, &mut self.rng));
    }

    pub(crate) fn neighbours_deadline(&self) -> Option<Time> {
        let hello = self.hellos.as_ref().map(Ticker::deadline);
        earliest([hello, self.early_hello, self.links.deadline()])
    }

    pub(crate) fn tend_neighbours(&mut self, now: Time, out: &mut Actions) {
        for neighbour in self.links.expire(now) {
            self.wrp.lose(neighbour);
            self.aodv.lose_neighbour(now, neighbour, out);
        }
        let ticked = (self.hellos.as_mut()).is_some_and(|each| each.tick(now, &mut self.rng));
        if !ticked && self.early_hello.is_none_or(|due| due > now) {
            return;
        }
        self.early_hello = None;
        for interface in self.aodv.interfaces().iter() {
            out.send(Outgoing::broadcast(interface.id, &self.hello(interface.id)));
        }
    }

    pub(crate) fn hello(&self, interface: InterfaceId) -> Message {
        Message::Hello(Hello {
            sender: self.wrp.sender(),
            load: self.monitor.own_load().round() as u16,
            digests: self.wrp.digests(),
            plan: self.plan.as_ref().map(|held| held.id),
            acks: self.wrp.acks(interface),
        })
    }
}
