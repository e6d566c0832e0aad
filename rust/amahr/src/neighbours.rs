//! Neighbour discovery: HELLOs, and links that come and go (4.3, 4.5).

use std::time::Duration;

use manet_core::{Actions, InterfaceId, Neighbour, Outgoing, Ticker, Time, earliest};
use serde::Serialize;

use crate::wire::{Hello, Message, Sender};
use crate::{Amahr, Mode};

/// A HELLO that acknowledges so many still fits a frame.
pub const MAX_NEIGHBOURS: usize = 200;
/// Lost frames that are further apart than this have nothing to do with each other.
const FAILURE_GAP: Duration = Duration::from_millis(500);
/// How many times more HELLOs and frames may be lost in a crowd.
const CROWD_PATIENCE: u8 = 3;

/// What a neighbour has last said of itself.
#[derive(Debug, Serialize)]
pub struct Peer {
    pub mode: Mode,
    /// The data packets that it transmits in a second.
    pub load: u16,
    /// How long it may be silent.
    #[serde(skip)]
    patience: Duration,
    /// The frames in a row that the link layer has given up on since it was last heard.
    failures: u8,
    last_failure: Time,
}

impl Amahr {
    /// Whether this is a proactive node under high load. Collisions are then the likely cause of a
    /// loss, and the updates for a false break would cause more of them.
    fn is_crowded(&self) -> bool {
        self.mode().is_proactive() && self.load() > self.config.high_load
    }

    /// Judges a neighbour by its own interval. Says whether the table has room for it.
    pub(crate) fn meet(&mut self, now: Time, neighbour: Neighbour, sender: Sender) -> bool {
        // The last HELLO allowed for may come a quarter of an interval late.
        let interval = sender.hello_interval;
        let patience = interval * (u32::from(self.config.allowed_hello_loss) + 1) + interval / 4;
        let reports_breaks = (self.aodv.interfaces().get(neighbour.interface))
            .is_some_and(|each| each.link_feedback);
        let patience =
            match reports_breaks && sender.stance.mode.is_proactive() && self.is_crowded() {
                true => patience * CROWD_PATIENCE.into(),
                false => patience,
            };
        let mode = sender.stance.mode;
        let new = || Peer {
            mode,
            load: 0,
            patience,
            failures: 0,
            last_failure: now,
        };
        let Some(peer) = self.neighbours.heard(neighbour, now + patience, new) else {
            return false;
        };
        (peer.mode, peer.patience, peer.failures) = (mode, patience, 0);
        self.wrp.meet(now, neighbour, sender);
        true
    }

    /// Any frame shows that a known neighbour is still there.
    pub(crate) fn heard(&mut self, now: Time, neighbour: Neighbour) {
        if let Some(peer) = self.neighbours.get_mut(neighbour) {
            peer.failures = 0;
            let expiry = now + peer.patience;
            self.neighbours.extend(neighbour, expiry);
            self.wrp.set_failed(neighbour, false);
        }
    }

    /// Says whether a lost frame means a broken link. One collision too many should not start
    /// updates or searches, so a HELLO to the neighbour tries the link again, however slow its flows.
    pub(crate) fn judge_failure(
        &mut self,
        now: Time,
        neighbour: Neighbour,
        was_data: bool,
        out: &mut Actions,
    ) -> bool {
        let is_crowded = self.is_crowded();
        let Some(peer) = self.neighbours.get_mut(neighbour) else {
            return true;
        };
        let is_first = now > peer.last_failure + FAILURE_GAP;
        if is_first {
            peer.failures = 0;
        }
        peer.last_failure = now;
        peer.failures = peer.failures.saturating_add(1);
        let patience = if is_crowded { CROWD_PATIENCE } else { 1 };
        let is_broken = peer.failures > self.config.frames_to_forgive().saturating_mul(patience);
        // In a crowd, a HELLO follows only another's loss, or the first in a while.
        if !is_broken && (!is_crowded || is_first || !was_data) {
            out.send(Outgoing::unicast(
                neighbour,
                &self.hello(neighbour.interface),
            ));
        }
        is_broken
    }

    pub(crate) fn receive_hello(&mut self, now: Time, from: Neighbour, hello: &Hello) {
        if let Some(peer) = self.neighbours.get_mut(from) {
            peer.load = hello.load;
        }
        if self.wrp.receive_hello(now, from, hello) {
            self.hasten_hello(now);
        }
        self.compare_plans(now, hello.plan);
    }

    /// In MODE 1, has the next HELLO go out as soon as a proactive node's would.
    pub(crate) fn hasten_hello(&mut self, now: Time) {
        if !self.mode().is_proactive() && self.extra_hello.is_none() {
            let interval = self.config.proactive_hello_interval;
            self.extra_hello = Some(now + (interval - self.rng.jitter(interval / 2)));
        }
    }

    /// Starts the HELLOs of the present mode.
    pub(crate) fn restart_hellos(&mut self, now: Time) {
        let interval = self.config.hello_interval(self.mode());
        self.hellos = Some(Ticker::new(now, interval, &mut self.rng));
    }

    pub(crate) fn neighbours_deadline(&self) -> Option<Time> {
        let hello = self.hellos.as_ref().map(Ticker::deadline);
        earliest([hello, self.extra_hello, self.neighbours.deadline()])
    }

    pub(crate) fn tend_neighbours(&mut self, now: Time, out: &mut Actions) {
        for neighbour in self.neighbours.expire(now) {
            self.wrp.lose(neighbour);
            self.aodv.lose_neighbour(now, neighbour, out);
        }
        let ticked = (self.hellos.as_mut()).is_some_and(|each| each.tick(now, &mut self.rng));
        if !ticked && self.extra_hello.is_none_or(|due| due > now) {
            return;
        }
        self.extra_hello = None;
        for interface in self.aodv.interfaces().iter() {
            out.send(Outgoing::broadcast(interface.id, &self.hello(interface.id)));
        }
    }

    fn hello(&self, interface: InterfaceId) -> Message {
        Message::Hello(Hello {
            sender: self.wrp.sender(),
            load: self.monitor.own_load().round() as u16,
            digests: self.wrp.digests(),
            plan: self.plan.as_ref().map(|held| held.id),
            acks: self.wrp.acks(interface),
        })
    }
}
