//! What `Profile=Tuned` does for every protocol: it tells congestion from a broken link, and keeps
//! queues short.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::backlog::Backlog;
use crate::congestion::Congestion;
use crate::links::LinkTable;
use crate::{
    Action, Actions, DropCause, Header, Input, InterfaceId, Lost, Neighbour, Outgoing, Time,
    Tuning, TxPower,
};

/// Fewer waiting frames than this are no sign of congestion.
const LEAST_QUEUE: usize = 4;

/// Stands between a tuned protocol and the link layer.
#[derive(Debug)]
pub(crate) struct Tuner {
    tuning: Tuning,
    /// Only for a protocol that has no table of its own.
    links: LinkTable,
    congestion: Congestion,
    /// Whether the channel fades, so that a bad link alone may hold packets up.
    fades: bool,
    backlogs: BTreeMap<InterfaceId, Backlog>,
    /// The latest packet that it has dropped, until the protocol is told.
    pub overflow: Option<Header>,
}

impl Tuner {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            backlogs: BTreeMap::new(),
            overflow: None,
            congestion: Congestion::default(),
            fades: false,
            links: LinkTable::default(),
            tuning,
        }
    }

    /// Follows a parameter that the protocol has changed, if it is one of [`Tuning`]'s.
    pub fn set(&mut self, name: &str, value: &str) {
        let _ = crate::Parameters::set(&mut self.tuning, name, value);
    }

    pub fn note_queue(&mut self, interface: InterfaceId, frames: usize) {
        self.backlogs.entry(interface).or_default().queued = frames;
    }

    /// Gives back the input, unless it is a lost frame that the protocol should not hear of.
    pub fn filter<'a>(
        &mut self,
        now: Time,
        input: Input<'a>,
        links: Option<&mut LinkTable>,
        out: &mut Actions,
    ) -> Option<Input<'a>> {
        let links = links.unwrap_or(&mut self.links);
        links.tuning.clone_from(&self.tuning);
        self.fades = links.environment().fades();
        let Input::LinkFailed { neighbour, lost } = input else {
            links.observe(now, &input);
            return Some(input);
        };
        let backlog = self.backlogs.get(&neighbour.interface);
        let is_queued = backlog.is_some_and(|each| each.queued >= LEAST_QUEUE);
        let is_link_to_blame =
            self.fades && !(is_queued && backlog.is_some_and(Backlog::is_loaded));
        if !is_queued && self.congestion.is_calm(now) && links.breaks_blindly() {
            return Some(Input::LinkFailed { neighbour, lost });
        }
        let is_old =
            matches!(&lost, Lost::Data(packet) if self.congestion.has_waited_long(now, packet));
        if is_old {
            self.congestion.note(now);
        }
        let is_congested = self.congestion.is_recent(now);
        if links.note_loss(now, neighbour, is_congested) {
            return Some(Input::LinkFailed { neighbour, lost });
        }
        match lost {
            // A second try would only lengthen the queues, and TCP makes its own.
            Lost::Data(packet) if is_old && (!is_link_to_blame || packet.header.is_tcp()) => {
                if is_queued && !is_link_to_blame {
                    self.overflow = Some(packet.header);
                }
                out.drop(packet, DropCause::LinkFailed);
            }
            Lost::Data(packet) if self.congestion.is_hopeless(now, &packet) => {
                out.drop(packet, DropCause::LinkFailed);
            }
            // Under fading these can fill the air, and who needs one asks again.
            Lost::Control(_) if is_congested && self.fades => {}
            lost => send_again(neighbour, lost, out),
        }
        None
    }

    /// What becomes of an action on its way to the link layer.
    pub fn pass(&mut self, now: Time, action: Action) -> Action {
        let (interface, bytes) = match &action {
            Action::Forward(packet, to) => (to.interface, packet.header.payload_size.into()),
            Action::Send(message) => (message.interface, message.bytes.len()),
            _ => return action,
        };
        let limit = self.tuning.max_backlog;
        let backlog = self.backlogs.entry(interface).or_default();
        let is_standing = !limit.is_zero() && backlog.is_standing(now, limit, self.fades);
        match action {
            Action::Forward(packet, _) if is_standing && backlog.drops(now, &packet.header) => {
                self.congestion.note(now);
                self.overflow = Some(packet.header);
                Action::Drop(packet, DropCause::Congestion)
            }
            action => {
                backlog.hand_over(now, bytes);
                if let Action::Forward(packet, _) = &action {
                    self.congestion.hand_over(now, packet);
                }
                action
            }
        }
    }
}

fn send_again(neighbour: Neighbour, lost: Lost<'_>, out: &mut Actions) {
    match lost {
        Lost::Data(packet) => out.forward(packet, neighbour),
        Lost::Control(control) => out.send(Outgoing {
            kind: "Retry",
            interface: neighbour.interface,
            to: Some(neighbour.address),
            carrier: control.carrier,
            ttl: control.ttl,
            delay: Duration::ZERO,
            power: TxPower::FULL,
            bytes: control.bytes.to_vec(),
        }),
        Lost::Other => {}
    }
}
