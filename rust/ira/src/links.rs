//! The neighbours, and what the link to each costs (3.2.1).

use std::time::Duration;

use manet_core::{
    Address, Blacklist, Forecast, InterfaceId, Neighbour, NeighbourTable, Signal, Time,
};
use serde_json::json;

use crate::Config;
use crate::fading::{Channel, Powers};
use crate::wire::Sequence;

const MAX_NEIGHBOURS: usize = 512;
/// With `PredictLinks`, a link is weak if it may be gone within this time.
const HORIZON: Duration = Duration::from_secs(2);

/// With `GradeLinks` a hop costs this, and up to `MOST_SURCHARGE` more, so hops still come first.
const GRADED_HOP_COST: u16 = 8;
const MOST_SURCHARGE: f64 = 2.0;
/// A signal this far above the least that is received, in dB, has no surcharge.
const AMPLE_MARGIN: f64 = 6.0;

#[derive(Debug, Default)]
struct Link {
    last_beacon: Option<Sequence>,
    snr_db: Option<f64>,
    forecast: Option<Forecast>,
    powers: Option<Powers>,
    is_weak: bool,
    /// With `GradeLinks`, what a faint signal adds to the cost.
    surcharge: u16,
}

/// How a beacon follows the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Succession {
    /// It is the next, or few were missed.
    InOrder,
    /// It is a copy, or was overtaken.
    Stale,
    /// Too many were missed, or the sender has restarted: what it said earlier is void.
    Broken,
}

#[derive(Debug)]
pub struct Links {
    table: NeighbourTable<Link>,
    pub blacklist: Blacklist,
    channel: Channel,
    hold_time: Duration,
    allowed_loss: i16,
    weak_snr: f64,
    weak_cost: u16,
    most_patience: u8,
    predicts: bool,
    grades: bool,
    /// The power below which a link is gone.
    floor_dbm: f64,
}

impl Links {
    pub fn new(config: &Config) -> Self {
        let interval = config.beacon_interval;
        Self {
            table: NeighbourTable::new(MAX_NEIGHBOURS),
            blacklist: Blacklist::default(),
            channel: Channel::default(),
            // The half interval covers the beacons' jitter.
            hold_time: interval * (u32::from(config.allowed_beacon_loss) + 1) + interval / 2,
            allowed_loss: config.allowed_beacon_loss.into(),
            weak_snr: config.weak_link_snr,
            weak_cost: config.weak_link_cost,
            most_patience: config.most_patience(),
            predicts: config.tuned(config.predict_links),
            grades: config.tuned(config.grade_links),
            floor_dbm: config.tuning.detection_power,
        }
    }

    /// Notes any message from a neighbour, and says whether routes may use it.
    pub fn heard(&mut self, now: Time, neighbour: Neighbour, signal: Option<Signal>) -> bool {
        if self.blacklist.bars(now, neighbour) {
            return false;
        }
        // Only beacons keep a known neighbour: loop freedom rests on not missing too many.
        if !self.table.contains(neighbour) {
            self.table
                .heard(neighbour, now + self.hold_time, Link::default);
        }
        let Some(link) = self.table.get_mut(neighbour) else {
            return false;
        };
        if let Some(signal) = signal {
            let forecast = link
                .forecast
                .get_or_insert(Forecast::new(now, signal.power_dbm));
            forecast.sample(now, signal.power_dbm);
            let snr = signal.snr_db();
            let snr = link.snr_db.map_or(snr, |earlier| (earlier + snr) / 2.0);
            link.snr_db = Some(snr);
            let margin = forecast.worst_dbm(now + HORIZON) - self.floor_dbm;
            let powers = link.powers.get_or_insert(Powers::new(signal.power_dbm));
            self.channel.sample(powers, signal.power_dbm);
            if self.predicts && self.channel.fades() {
                link.is_weak = powers.is_weak(link.is_weak, self.floor_dbm);
                link.surcharge = 0;
                return true;
            }
            link.is_weak = match self.predicts {
                true => margin < 0.0,
                false => snr < self.weak_snr,
            };
            if self.grades {
                let faintness = (1.0 - margin / AMPLE_MARGIN).clamp(0.0, 1.0);
                link.surcharge = (faintness * MOST_SURCHARGE).round() as u16;
            }
        }
        true
    }

    /// Notes a beacon from a neighbour that [`heard`](Self::heard) accepted.
    pub fn beacon(&mut self, now: Time, neighbour: Neighbour, sequence: Sequence) -> Succession {
        let patience = self.patience(neighbour);
        let Some(link) = self.table.get_mut(neighbour) else {
            return Succession::Stale;
        };
        let succession = match link.last_beacon.map_or(1, |last| sequence.lead(last)) {
            lead if (-self.allowed_loss..=0).contains(&lead) => return Succession::Stale,
            lead if (1..=(self.allowed_loss + 1) * i16::from(patience)).contains(&lead) => {
                Succession::InOrder
            }
            _ => Succession::Broken,
        };
        link.last_beacon = Some(sequence);
        self.table.heard(
            neighbour,
            now + self.hold_time * patience.into(),
            Link::default,
        );
        succession
    }

    /// Under load, beacons are lost long before unicast is. A link that has a signal is Wi-Fi, and
    /// will report a true break when it is used.
    fn patience(&self, neighbour: Neighbour) -> u8 {
        let has_signal = self
            .table
            .get(neighbour)
            .is_some_and(|link| link.snr_db.is_some());
        if has_signal && !self.is_weak(neighbour) {
            self.most_patience
        } else {
            1
        }
    }

    /// Whether there are neighbours, and each may miss more beacons than `AllowedBeaconLoss`.
    pub fn are_all_trusted(&self) -> bool {
        let patiences = self.table.iter().map(|(each, _)| self.patience(each));
        patiences.min().is_some_and(|least| least > 1)
    }

    pub fn cost(&self, neighbour: Neighbour) -> u16 {
        let hop = if self.grades { GRADED_HOP_COST } else { 1 };
        match self.table.get(neighbour) {
            Some(link) if link.is_weak => hop * self.weak_cost,
            Some(link) => hop + link.surcharge,
            None => hop,
        }
    }

    pub fn is_weak(&self, neighbour: Neighbour) -> bool {
        self.table.get(neighbour).is_some_and(|link| link.is_weak)
    }

    pub fn find(&self, address: Address) -> Option<Neighbour> {
        let mut all = self.table.iter().map(|(neighbour, _)| neighbour);
        all.find(|neighbour| neighbour.address == address)
    }

    /// Gives up a neighbour that the link layer could not reach.
    pub fn failed(&mut self, now: Time, neighbour: Neighbour) {
        if self.table.remove(neighbour).is_some() {
            self.blacklist.failed(now, neighbour);
        }
    }

    pub fn remove_on(&mut self, interface: InterfaceId) -> Vec<Neighbour> {
        let gone = self.table.on(interface);
        for &neighbour in &gone {
            self.table.remove(neighbour);
        }
        gone
    }

    pub fn expire(&mut self, now: Time) -> Vec<Neighbour> {
        self.table.expire(now)
    }

    pub fn deadline(&self) -> Option<Time> {
        self.table.deadline()
    }

    pub fn snapshot(&self) -> serde_json::Value {
        let describe = |(neighbour, link): (Neighbour, &Link)| json!({"neighbour": neighbour, "snr_db": link.snr_db, "cost": self.cost(neighbour)});
        self.table.iter().map(describe).collect()
    }
}
