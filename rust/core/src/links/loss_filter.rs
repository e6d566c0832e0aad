//! Tuned: telling a frame that congestion lost from a broken link.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Forecast, Link};
use crate::{Carrier, Input, InterfaceId, Neighbour, Origin, Time, Tuning};

const MAX_LINKS: usize = 512;
/// In congestion, this many failures weigh as one.
const CONGESTION_DISCOUNT: u16 = 8;
/// A neighbour that fails and is not heard for this long is gone, however long the queue.
const LONGEST_SILENCE: Duration = Duration::from_millis(600);

/// The frames to one neighbour that the link layer gave up on.
#[derive(Debug, Default)]
pub(super) struct Failures {
    /// Their weight, since the last success.
    weight: u16,
    /// The first since anything was heard from the neighbour.
    silent_since: Option<Time>,
}

/// Says which lost frames are breaks. Its records are apart from the protocol's: they take in data
/// frames too, and outlast the breaks that end the protocol's.
#[derive(Debug)]
pub(crate) struct LossFilter {
    pub tuning: Tuning,
    links: BTreeMap<Neighbour, Link>,
    detection_dbm: BTreeMap<InterfaceId, f64>,
}

impl LossFilter {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            tuning,
            links: BTreeMap::new(),
            detection_dbm: BTreeMap::new(),
        }
    }

    /// Takes in any input but a lost frame.
    pub fn observe(&mut self, now: Time, input: &Input<'_>) {
        if let Input::Radio(radio) = input {
            (self.detection_dbm).insert(radio.interface, radio.detection_dbm);
        } else if let Input::LinkRecovered(neighbour) = input {
            if let Some(link) = self.links.get_mut(neighbour) {
                link.failures = Failures::default();
            }
        } else if let Some((neighbour, power_dbm)) = signal_in(input) {
            if self.links.len() >= MAX_LINKS && !self.links.contains_key(&neighbour) {
                self.links.pop_first();
            }
            let link = (self.links.entry(neighbour)).or_insert_with(|| Link::new(now, neighbour));
            link.heard = now;
            link.failures.silent_since = None;
            link.signal.sample_power(now, power_dbm);
        }
    }

    /// Counts a lost frame, and says whether the link is broken.
    pub fn is_break(&mut self, now: Time, neighbour: Neighbour, is_congested: bool) -> bool {
        let Some(link) = self.links.get_mut(&neighbour) else {
            return true;
        };
        let failures = &mut link.failures;
        let weight = if is_congested { 1 } else { CONGESTION_DISCOUNT };
        failures.weight = failures.weight.saturating_add(weight);
        let lifetime = self.tuning.signal_lifetime;
        let floor_dbm =
            (self.tuning).floor_dbm(self.detection_dbm.get(&neighbour.interface).copied());
        let is_in_range = |forecast: &Forecast| forecast.worst_dbm(now) >= floor_dbm;
        *failures.silent_since.get_or_insert(now) + LONGEST_SILENCE <= now
            || (!lifetime.is_zero() && link.heard + lifetime <= now)
            || failures.weight > u16::from(self.tuning.link_patience) * CONGESTION_DISCOUNT
            || !link.forecast().is_some_and(is_in_range)
    }
}

/// Who transmitted what `input` brings, and how strongly it arrived.
fn signal_in(input: &Input<'_>) -> Option<(Neighbour, f64)> {
    let (address, interface, signal) = match input {
        Input::Control(control) if control.carrier == Carrier::Udp => {
            (Some(control.source), control.interface, control.signal)
        }
        Input::Arrived(heard) | Input::Overheard(heard) => {
            (heard.sender, heard.interface, heard.signal)
        }
        Input::Data(packet) => match packet.origin {
            Origin::Link {
                interface,
                sender,
                signal,
            } => (sender, interface, signal),
            _ => return None,
        },
        _ => return None,
    };
    Some((
        Neighbour {
            address: address?,
            interface,
        },
        signal?.power_dbm,
    ))
}
