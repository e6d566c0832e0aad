//! The statistics component (3): what a node measures, and what its neighbours tell it.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Action, Address, Packet, Time};
use serde::Serialize;

use super::rate::Rate;
use crate::{Amahr, Mode};

/// How often the statistics are renewed, and the policy is asked.
pub const PERIOD: Duration = Duration::from_secs(1);
/// The time constant of the load's running mean, in seconds. A switch should follow changes that
/// last, and not a burst (5.1).
const SMOOTHING: f64 = 3.0;
/// That of drops and control messages, which must show soon what a switch has done.
const QUICK_SMOOTHING: f64 = 1.0;
const MAX_CLIENTS: usize = 1024;

/// What a policy can know.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Statistics {
    /// The node's mode.
    pub mode: Mode,
    /// The scope in force, which the rule of 4.1 may have raised.
    pub scope: u8,
    /// The seconds since its last switch, or since it started.
    pub seconds_in_mode: f64,
    /// How often it has switched.
    pub switches: u64,
    /// The data packets that it routes in a second.
    pub own_load: f64,
    /// The same, summed over the node and its neighbours (6.1).
    pub load: f64,
    /// How many neighbours it has.
    pub neighbours: usize,
    /// How many of them are in MODE 2 or 3.
    pub proactive_neighbours: usize,
    /// The destinations that data goes to through it.
    pub connections: usize,
    /// The nodes that have lately asked for it or sent to it.
    pub clients: usize,
    /// The frames that the link layer has given up on.
    pub link_failures: u64,
    /// How often a packet has come back to it along proactive entries.
    pub loops: u64,
    /// The share of its energy that is left, or 1 without an energy source.
    pub battery: f64,
}

#[derive(Debug, Default)]
pub struct Monitor {
    pub packets: Rate,
    pub offered: Rate,
    pub calls: Rate,
    pub routing_drops: Rate,
    pub congestion_drops: Rate,
    pub control: Rate,
    pub link_failures: u64,
    pub loops: u64,
    pub battery: Option<f64>,
    measured: Time,
    clients: BTreeMap<Address, Time>,
    switches: u64,
    mode_since: Time,
}

impl Monitor {
    pub fn start(&mut self, now: Time) {
        (self.measured, self.mode_since) = (now, now);
    }

    pub fn own_load(&self) -> f64 {
        self.packets.per_second()
    }

    pub fn mode_since(&self) -> Time {
        self.mode_since
    }

    pub fn note_action(&mut self, action: &Action) {
        match action {
            Action::Send(_) => self.control.add(1),
            Action::Drop(..) => self.routing_drops.add(1),
            _ => {}
        }
    }

    pub fn note_client(&mut self, now: Time, client: Address) {
        if self.clients.len() < MAX_CLIENTS || self.clients.contains_key(&client) {
            self.clients.insert(client, now);
        }
    }

    pub fn note_switch(&mut self, now: Time) {
        self.switches += 1;
        self.mode_since = now;
    }

    /// Ends a period, and returns its length in seconds.
    fn measure(&mut self, now: Time, client_timeout: Duration) -> f64 {
        let elapsed = now.since(self.measured).as_secs_f64();
        if elapsed > 0.0 {
            self.packets.measure(elapsed, SMOOTHING);
            self.offered.measure(elapsed, SMOOTHING);
            self.calls.measure(elapsed, SMOOTHING);
            for rate in [
                &mut self.routing_drops,
                &mut self.congestion_drops,
                &mut self.control,
            ] {
                rate.measure(elapsed, QUICK_SMOOTHING);
            }
            self.measured = now;
        }
        self.clients.retain(|_, last| now < *last + client_timeout);
        elapsed
    }
}

impl Amahr {
    pub(crate) fn count_packet(&mut self, now: Time, packet: &Packet) {
        self.monitor.packets.add(1);
        if packet.is_local() {
            let is_call = !self.connections.is_active(now, packet.header.destination);
            self.monitor.offered.add(1);
            self.monitor.calls.add(is_call.into());
        }
    }

    pub(crate) fn measure(&mut self, now: Time) {
        let elapsed = self.monitor.measure(now, self.config.client_timeout);
        // MODE 1 keeps those that have left for longer, which must not make mobility seem less.
        let present = (self.links.iter()).filter(|(link, peer)| !peer.is_overdue(now, link));
        self.mobility.measure(now, elapsed, present.count());
    }

    /// The data packets that the node and its neighbours send in a second.
    pub(crate) fn load(&self) -> f64 {
        let around = self.links.iter().map(|(_, peer)| f64::from(peer.load));
        self.monitor.own_load() + around.sum::<f64>()
    }

    /// What the monitoring agent knows.
    pub fn statistics(&self, now: Time) -> Statistics {
        let monitor = &self.monitor;
        let peers = || self.links.iter().map(|(_, peer)| peer);
        Statistics {
            mode: self.mode(),
            scope: self.wrp.scope(),
            seconds_in_mode: now.since(monitor.mode_since).as_secs_f64(),
            switches: monitor.switches,
            own_load: monitor.own_load(),
            load: self.load(),
            neighbours: self.links.len(),
            proactive_neighbours: peers().filter(|peer| peer.mode.is_proactive()).count(),
            connections: self.connections.active(now),
            clients: monitor.clients.len(),
            link_failures: monitor.link_failures,
            loops: monitor.loops,
            battery: monitor.battery.unwrap_or(1.0),
        }
    }
}
