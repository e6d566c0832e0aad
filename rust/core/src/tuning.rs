//! What `Profile=Tuned` does for every protocol: it tells congestion from a broken link, and keeps
//! queues short.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::backlog::Backlog;
use crate::link_judge::LinkJudge;
use crate::parameter::{Source, millis, seconds};
use crate::{Action, DropCause, InterfaceId, Time};

crate::parameters! {
    /// The improvements that all protocols share.
    pub struct Tuning {
        /// Tuned only: how many failed frames in a row are put down to congestion, on a link whose signal is not fading out. Behind a long queue, eight times as many.
        "LinkPatience" link_patience: u8 = 4, [0, 100], Source::Ours;
        /// Tuned only: `LinkPatience` holds only for a neighbour that was heard within this time. 0 is no limit.
        "SignalLifetime" signal_lifetime: Duration = millis(0), [millis(0), seconds(3600)], Source::Ours;
        /// Tuned only: packets without precedence are dropped while a Wi-Fi queue stays longer than this. 0 is no limit.
        "MaxBacklog" max_backlog: Duration = millis(0), [millis(0), seconds(60)], Source::Ours;
        /// Tuned only: the least power that the radio receives, in dBm. The default is ns-3's.
        "DetectionPower" detection_power: f64 = -82.0, [-200.0, 100.0], Source::Ours;
    }
}

/// Stands between a tuned protocol and the link layer.
#[derive(Debug)]
pub(crate) struct Tuner {
    pub judge: LinkJudge,
    max_backlog: Duration,
    backlogs: BTreeMap<InterfaceId, Backlog>,
}

impl Tuner {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            max_backlog: tuning.max_backlog,
            backlogs: BTreeMap::new(),
            judge: LinkJudge::new(tuning),
        }
    }

    pub fn note_queue(&mut self, interface: InterfaceId, frames: usize) {
        self.backlogs.entry(interface).or_default().queued = frames;
    }

    /// What becomes of an action on its way to the link layer.
    pub fn pass(&mut self, now: Time, action: Action) -> Action {
        let interface = match &action {
            Action::Forward(_, next_hop) => next_hop.interface,
            Action::Send(message) => message.interface,
            _ => return action,
        };
        let limit = self.max_backlog;
        let backlog = self.backlogs.entry(interface).or_default();
        let stands = !limit.is_zero() && backlog.stands(now, limit);
        match action {
            Action::Forward(packet, _) if stands && packet.header.precedence() == 0 => {
                self.judge.note_congestion(now);
                Action::Drop(packet, DropCause::Congestion)
            }
            action => {
                backlog.hand_over(now);
                if let Action::Forward(packet, _) = &action {
                    self.judge.note_age(now, packet);
                }
                action
            }
        }
    }
}
