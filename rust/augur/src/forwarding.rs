//! Data packets, and the frames that links give up on.

use manet_core::wire::Message as _;
use manet_core::{Actions, Address, DropCause, Lost, Neighbour, Observed, Packet, Protocol, Time};

use crate::Augur;
use crate::adverts::Listener;
use crate::wire::{Body, Message};

impl Augur {
    pub(crate) fn receive_data(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        if let Some(from) = packet.previous_hop() {
            if self.config.drop_copies && self.copies.is_copy(now, packet.header) {
                return out.drop(packet, DropCause::Duplicate);
            }
            // Its route leads over this node.
            if let Some(known) = self.table.get_mut(&packet.header.destination) {
                known.withdraw(from);
            }
        }
        match self.admits(now, &packet) {
            true => self.route(now, packet, out),
            false => out.drop(packet, DropCause::Congestion),
        }
    }

    pub(crate) fn note_arrival(&mut self, now: Time, arrived: &Observed<'_>) {
        let destination = arrived.header.destination;
        if self.interfaces.owns(destination) {
            self.note_use(now, destination, arrived.previous_hop().into(), 0);
        }
    }

    fn route(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        let destination = packet.header.destination;
        let mut way = self.best_hop(now, destination);
        if let Some((next_hop, _)) = way {
            if self.stays_silent(now, destination, next_hop, out) {
                self.links.give_up(now, next_hop);
                way = self.best_hop(now, destination);
            } else if self.loop_guard.circles(&packet, next_hop) && next_hop.address != destination
            {
                self.note_circle(now, destination, out);
                return out.drop(packet, DropCause::Loop);
            }
        }
        self.report_next_hop(destination, way.map(|(next_hop, _)| next_hop), out);
        let Some((next_hop, cost)) = way else {
            self.buffer.push(now, packet, out);
            return self.discover(now, destination, out);
        };
        if let Some(known) = self.table.get_mut(&destination) {
            known.note_use(now, next_hop);
        }
        let is_source = packet.is_from(&self.interfaces);
        let listener = match is_source {
            true => Listener::Nobody,
            false => packet.previous_hop().into(),
        };
        self.note_use(now, destination, listener, cost);
        out.forward(packet, next_hop);
        if is_source {
            self.improve(now, destination, cost, out);
        }
    }

    /// One packet that seems to circle may be a copy that came a longer way. Two show a loop, which
    /// only a restart or a damaged message gets past the labels.
    fn note_circle(&mut self, now: Time, destination: Address, out: &mut Actions) {
        let before = self.circled.replace((destination, now));
        if before
            .is_some_and(|(each, at)| each == destination && at + self.config.session_timeout > now)
            && let Some(known) = self.table.get_mut(&destination)
        {
            known.withdraw_all();
            self.report_route(now, destination, out);
        }
    }

    /// Sends the packets that wait for `destination`, if there is a route now.
    pub(crate) fn release(&mut self, now: Time, destination: Address, out: &mut Actions) {
        if self.discoveries.contains_key(&destination) && self.best_hop(now, destination).is_some()
        {
            self.discoveries.remove(&destination);
            for packet in self.buffer.take(destination) {
                self.route(now, packet, out);
            }
        }
    }

    pub(crate) fn link_failed(
        &mut self,
        now: Time,
        neighbour: Neighbour,
        lost: Lost<'_>,
        out: &mut Actions,
    ) {
        self.links.give_up(now, neighbour);
        match lost {
            Lost::Data(packet) => self.route(now, packet, out),
            Lost::Control(control) => {
                // Over the same link, answers would fill the air that has just lost one.
                if let Ok(Body::Answer(answer)) = Message::from_bytes(control.bytes).map(|m| m.body)
                    && self.next_hop(now, answer.origin) != Some(neighbour)
                {
                    self.pass_on_answer(now, answer, out);
                }
            }
            Lost::Other => {}
        }
        self.sweep(now, out);
    }
}
