//! The one table of a node's links.

use std::collections::BTreeMap;

use super::{Blacklist, Environment, Forecast, Link};
use crate::{Address, Carrier, Input, InterfaceId, Neighbour, Origin, Radio, Signal, Time, Tuning};

/// Beyond this many records, a new one takes the place of the stalest that the protocol does not keep.
const MAX_LINKS: usize = 512;
/// From this risk on, one lost frame is a break. Each dB of fading adds `RISK_PER_DB`.
const BREAKING_RISK: f64 = 0.4;
const RISK_PER_DB: f64 = 0.1;
/// Below this risk, a lost frame is put down in part to a collision, which says nothing of the link.
const TELLING_RISK: f64 = 0.25;
/// No real link loses less than this, in dB. Under ns-3's `Range` model alone, none loses anything.
const LEAST_LOSS_DB: f64 = 1.0;

/// A [`Link`] for each neighbour that has been heard, and what they have in common.
#[derive(Debug, Default)]
pub struct LinkTable {
    pub(super) links: BTreeMap<Neighbour, Link>,
    radios: BTreeMap<InterfaceId, Radio>,
    /// The least that each interface has had.
    noise_dbm: BTreeMap<InterfaceId, f64>,
    pub(crate) tuning: Tuning,
    pub(super) environment: Environment,
    /// Beside the records, since a neighbour is listed when its record ends.
    pub blacklist: Blacklist,
}

impl LinkTable {
    /// Takes in what any input shows of a link or a radio, but for a lost frame.
    pub fn observe(&mut self, now: Time, input: &Input<'_>) {
        let (from, signal) = match *input {
            Input::Radio(radio) => return self.radios.extend([(radio.interface, radio)]),
            Input::LinkRecovered(neighbour) => {
                let link = self.links.get_mut(&neighbour);
                return link.map_or((), |link| link.failures.note_acknowledgement());
            }
            Input::Control(control) if control.carrier == Carrier::Udp => {
                (Some(control.sender()), control.signal)
            }
            Input::Arrived(heard) | Input::Overheard(heard) => (heard.previous_hop(), heard.signal),
            Input::Data(ref packet) => match packet.origin {
                Origin::Link { signal, .. } => (packet.previous_hop(), signal),
                _ => return,
            },
            _ => return,
        };
        if let Some(from) = from {
            self.note_frame(now, from, signal).is_observed = true;
        }
    }

    pub(super) fn note_frame(
        &mut self,
        now: Time,
        from: Neighbour,
        signal: Option<Signal>,
    ) -> &mut Link {
        if let Some(Signal {
            noise_dbm,
            power_dbm,
        }) = signal
        {
            let radio = self.radios.get(&from.interface);
            self.environment.is_blind =
                radio.is_some_and(|it| it.transmit_dbm - power_dbm < LEAST_LOSS_DB);
            let least = self.noise_dbm.entry(from.interface).or_insert(noise_dbm);
            *least = least.min(noise_dbm);
        }
        if self.links.len() >= MAX_LINKS && !self.links.contains_key(&from) {
            let spare = self
                .iter()
                .filter(|link| link.adjacency.hold_time.is_none());
            let stalest = spare.min_by_key(|link| link.heard).map(Link::neighbour);
            self.links.remove(&stalest.unwrap_or(from));
        }
        let (floor_dbm, environment) = (self.floor_dbm(from.interface), &mut self.environment);
        let link = (self.links.entry(from)).or_insert_with(|| Link::new(now, from));
        link.heard = now;
        link.failures.note_frame();
        if let Some(Signal { power_dbm, .. }) = signal {
            let first = || Forecast::new(now, power_dbm, floor_dbm, environment);
            (link.forecast.get_or_insert_with(first)).sample(
                now,
                power_dbm,
                floor_dbm,
                environment,
            );
        }
        link
    }

    /// Counts a lost frame, and says whether the link is broken. Where the signal promises a link,
    /// congestion or a fade is more likely, so it stands for `LinkPatience`.
    pub(crate) fn note_loss(
        &mut self,
        now: Time,
        neighbour: Neighbour,
        is_congested: bool,
    ) -> bool {
        let Some(link) = (self.links.get_mut(&neighbour)).filter(|link| !link.is_broken()) else {
            return true;
        };
        let lifetime = self.tuning.signal_lifetime;
        let is_current = lifetime.is_zero() || link.heard + lifetime > now;
        let risk = (link.risk(now, &self.environment).filter(|_| is_current)).unwrap_or(1.0);
        let breaking_risk = BREAKING_RISK + RISK_PER_DB * self.environment.bias_db();
        let trust = (1.0 - risk / breaking_risk).max(0.0);
        // A MAC may give up all its frames for a station at once.
        if link.failures.is_clear() {
            let weight = (risk / TELLING_RISK).min(1.0);
            link.failures.add_recent(now, weight);
            if let Some(forecast) = &mut link.forecast {
                forecast.note_loss(now, weight, &self.environment);
            }
        }
        (link.failures).count(now, is_congested, self.tuning.link_patience, trust)
    }

    /// Says whether a frame that is lost in calm air shows a break, as it does if signals can show none.
    pub(crate) fn breaks_blindly(&mut self) -> bool {
        if self.environment.is_blind {
            self.environment.note_unforeseen_break();
        }
        self.environment.is_blind
    }

    /// Marks a link as broken until its neighbour is heard again. One that breaks again and again
    /// gets on the blacklist, but not under fading, where the only link to a neighbourhood may do that.
    pub fn give_up(&mut self, now: Time, neighbour: Neighbour) {
        if let Some(link) = (self.links.get_mut(&neighbour)).filter(|link| !link.is_broken()) {
            link.failures.is_broken = true;
            link.failures.add_recent(now, 1.0);
            if !self.environment.fades() {
                self.blacklist.failed(now, neighbour);
            }
        }
    }

    /// The least power at which data arrives on an interface, in dBm.
    fn floor_dbm(&self, interface: InterfaceId) -> f64 {
        let is_set = self.tuning.detection_power != Tuning::default().detection_power;
        let radio = self.radios.get(&interface).filter(|_| !is_set);
        radio.map_or(self.tuning.detection_power, |radio| {
            let noise = self.noise_dbm.get(&interface).unwrap_or(&f64::NEG_INFINITY);
            radio.detection_dbm.max(noise + radio.least_snr_db)
        })
    }

    /// An interface's transmit power plus the least power that it receives, in dBm. Two nodes'
    /// balances differ by as much as the margins of the two directions between them.
    pub fn balance(&self, interface: InterfaceId) -> i8 {
        let power = self.radios.get(&interface).map(|radio| radio.transmit_dbm);
        (power.unwrap_or(0.0) + self.floor_dbm(interface)).round() as i8
    }

    /// Notes the [`balance`](Self::balance) that a neighbour has stated.
    pub fn note_balance(&mut self, from: Neighbour, balance: i8) {
        let own = self.balance(from.interface);
        if let Some(link) = self.links.get_mut(&from) {
            link.imbalance_db = (f64::from(balance) - f64::from(own)).max(0.0);
        }
    }

    /// What all links say of the movement and the fading around the node.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// The link to `neighbour`.
    pub fn get(&self, neighbour: Neighbour) -> Option<&Link> {
        self.links.get(&neighbour)
    }

    /// The links to the neighbours that have this address.
    pub fn to(&self, address: Address) -> impl Iterator<Item = &Link> {
        let on = |interface| Neighbour { address, interface };
        (self.links.range(on(0)..=on(InterfaceId::MAX))).map(|(_, link)| link)
    }

    /// Every link, in order of address.
    pub fn iter(&self) -> impl Iterator<Item = &Link> {
        self.links.values()
    }

    /// Forgets the links that are not `wanted`, but for those that [`Links`](super::Links) keeps.
    pub fn retain(&mut self, wanted: impl Fn(&Link) -> bool) {
        (self.links).retain(|_, link| link.adjacency.hold_time.is_some() || wanted(link));
    }
}
