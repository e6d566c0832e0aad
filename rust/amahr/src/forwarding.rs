//! The main table (3): a proactive entry if there is one, and a reactive one otherwise.

use std::time::Duration;

use manet_aodv::wire::RREP;
use manet_core::{
    Actions, Address, DropCause, Input, Lost, Neighbour, Packet, Protocol, Route, Time,
};

use crate::Amahr;
use crate::wrp::Chosen;

/// How long a packet that has gone round a loop waits for the tables to settle.
const LOOP_PAUSE: Duration = Duration::from_millis(300);
const MAX_PAUSED: usize = 64;

/// Source, destination, identification and fragment offset.
pub type PacketKey = (Address, Address, u16, u16);

impl Amahr {
    pub(crate) fn main_table(&self, now: Time) -> Vec<Route> {
        let is_proactive = |destination| self.proactive_route(now, destination).is_some();
        let proactive = self
            .wrp
            .routes()
            .filter(|route| is_proactive(route.destination));
        let proactive = proactive.map(|route| Route {
            destination: route.destination,
            next_hop: route.next_hop,
            cost: route.hops.into(),
            kind: route.mode.route_kind(),
        });
        let mut reactive = self.aodv.routes(now);
        reactive.retain(|route| !is_proactive(route.destination));
        proactive.chain(reactive).collect()
    }

    fn proactive_route(&self, now: Time, destination: Address) -> Option<Chosen> {
        (self.wrp.route(destination)).filter(|_| !self.keeps_to_bridge(now, destination))
    }

    pub(crate) fn route(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        let destination = packet.header.destination;
        if let Some(chosen) = self.proactive_route(now, destination) {
            self.connections.note(now, destination, true);
            match self.loop_guard.circles(&packet, chosen.neighbour) {
                true => self.pause(now, packet, out),
                false => out.forward(packet, chosen.neighbour),
            }
        } else if self.is_crossing(now, destination) {
            let route = self.aodv.table().valid(now, destination);
            let is_vouched = route.is_some_and(|route| route.vouched);
            self.connections.note(now, destination, !is_vouched);
            // A RERR would not stop a neighbour that sends by a proactive entry, so a relay searches.
            if let Err(packet) = self.aodv.try_forward(now, packet, out) {
                self.aodv.hold(now, packet, out);
                self.aodv.discover_with(now, destination, true, out);
            }
        } else {
            self.connections.note(now, destination, false);
            self.aodv.route(now, packet, out);
        }
    }

    /// WRP allows brief loops. A packet waits out the first that it meets, and ends in a second.
    fn pause(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        self.monitor.loops += 1;
        let header = packet.header;
        let key = (
            header.source,
            header.destination,
            header.identification,
            header.fragment_offset,
        );
        if self.paused.len() < MAX_PAUSED && self.paused_before.insert(now, key) {
            self.paused.push_back((now + LOOP_PAUSE, packet));
        } else {
            out.drop(packet, DropCause::Loop);
        }
    }

    pub(crate) fn resume_paused(&mut self, now: Time, out: &mut Actions) {
        let due = self.paused.partition_point(|(until, _)| *until <= now);
        for (_, packet) in self.paused.drain(..due).collect::<Vec<_>>() {
            match self.proactive_route(now, packet.header.destination) {
                Some(chosen) => out.forward(packet, chosen.neighbour),
                None => self.route(now, packet, out),
            }
        }
    }

    /// 4.5. A packet that the link gave up on is not sent on by another proactive entry: most such
    /// failures come of congestion, which that makes worse.
    pub(crate) fn link_failed(
        &mut self,
        now: Time,
        neighbour: Neighbour,
        lost: Lost<'_>,
        out: &mut Actions,
    ) {
        self.monitor.link_failures += 1;
        let is_broken = self.judge_failure(now, neighbour, matches!(lost, Lost::Data(_)), out);
        if is_broken {
            self.wrp.set_failed(neighbour, true);
        }
        // AODV needs to know of a lost RREP, for its blacklist.
        let is_reply = matches!(&lost, Lost::Control(sent) if sent.bytes.first() == Some(&RREP));
        let lost = match lost {
            Lost::Data(packet)
                if !is_broken || self.is_crossing(now, packet.header.destination) =>
            {
                out.drop(packet, DropCause::LinkFailed);
                Lost::Other
            }
            lost => lost,
        };
        if is_broken || is_reply {
            (self.aodv).step(now, Input::LinkFailed { neighbour, lost }, out);
        }
    }

    /// Carries the changes of the proactive table over to the main table.
    pub(crate) fn settle(&mut self, now: Time, out: &mut Actions) {
        for change in self.wrp.settle(now) {
            let destination = change.destination;
            let [before, after] = [change.before, change.after]
                .map(|route| route.map(|route| (route.offer.mode, route.neighbour)));
            if let Some((mode, _)) = before.filter(|old| after.is_none_or(|new| new.0 != old.0)) {
                out.route_changed(destination, mode.route_kind(), None);
            }
            if let Some((mode, next_hop)) = after.filter(|_| after != before) {
                out.route_changed(destination, mode.route_kind(), Some(next_hop));
            }
            self.hand_over(now, &change, out);
            if before.is_none() {
                for packet in self.aodv.take_waiting(destination) {
                    self.route(now, packet, out);
                }
            }
        }
    }
}
