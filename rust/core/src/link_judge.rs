//! Tuned: telling congestion from a broken link.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use crate::{
    Actions, Carrier, DropCause, Forecast, Header, Input, Lost, Neighbour, Origin, Outgoing,
    Packet, Time, Tuning,
};

const MAX_LINKS: usize = 512;
const MAX_YOUNG_PACKETS: usize = 1024;
/// A packet that fails later than this after it was handed over has stood in a long queue.
const LONG_QUEUE: Duration = Duration::from_millis(200);
/// How long such a packet marks the node as congested.
const CONGESTION_MEMORY: Duration = Duration::from_secs(1);
/// In congestion, this many failures weigh as one.
const CONGESTION_DISCOUNT: u16 = 8;
/// A neighbour that fails and is not heard for this long is gone, however long the queue.
const LONGEST_SILENCE: Duration = Duration::from_millis(600);

#[derive(Debug)]
struct Link {
    forecast: Forecast,
    heard: Time,
    /// The weight of the failures since the last success.
    suspicion: u16,
    /// The first failure since anything was heard from the neighbour.
    silent_since: Option<Time>,
}

/// Stands between the link layer and a protocol, and passes on only the failures that are breaks.
#[derive(Debug)]
pub(crate) struct LinkJudge {
    tuning: Tuning,
    links: BTreeMap<Neighbour, Link>,
    /// The packets handed over within `LONG_QUEUE`.
    young: VecDeque<(Time, Header)>,
    congested_until: Time,
}

impl LinkJudge {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            tuning,
            links: BTreeMap::new(),
            young: VecDeque::new(),
            congested_until: Time::ZERO,
        }
    }

    /// Gives back the input, unless it is a failure that the protocol should not hear of.
    pub fn screen<'a>(
        &mut self,
        now: Time,
        input: Input<'a>,
        out: &mut Actions,
    ) -> Option<Input<'a>> {
        let is_old = matches!(&input, Input::LinkFailed { lost: Lost::Data(packet), .. } if !self.is_young(now, packet));
        if is_old {
            self.note_congestion(now);
        }
        match input {
            Input::LinkFailed { neighbour, lost } if self.forgives(now, neighbour) => {
                match lost {
                    // A second try would only lengthen the queues.
                    Lost::Data(packet) if is_old => out.drop(packet, DropCause::LinkFailed),
                    lost => send_again(neighbour, lost, out),
                }
                return None;
            }
            Input::LinkRecovered(neighbour) => {
                if let Some(link) = self.links.get_mut(&neighbour) {
                    link.suspicion = 0;
                    link.silent_since = None;
                }
            }
            _ => {
                if let Some((neighbour, power_dbm)) = signal_in(&input) {
                    self.sample(now, neighbour, power_dbm);
                }
            }
        }
        Some(input)
    }

    pub fn note_congestion(&mut self, now: Time) {
        self.congested_until = now + CONGESTION_MEMORY;
    }

    /// A packet that has come back keeps its age.
    pub fn note_age(&mut self, now: Time, packet: &Packet) {
        while (self.young.front())
            .is_some_and(|&(at, _)| at + LONG_QUEUE <= now || self.young.len() >= MAX_YOUNG_PACKETS)
        {
            self.young.pop_front();
        }
        if packet.origin != Origin::Returned {
            self.young.push_back((now, packet.header));
        }
    }

    fn is_young(&self, now: Time, packet: &Packet) -> bool {
        let name = |header: &Header| (header.source, header.destination, header.identification);
        (self.young.iter())
            .any(|(at, header)| *at + LONG_QUEUE > now && name(header) == name(&packet.header))
    }

    fn sample(&mut self, now: Time, neighbour: Neighbour, power_dbm: f64) {
        if self.links.len() >= MAX_LINKS && !self.links.contains_key(&neighbour) {
            self.links.pop_first();
        }
        let link = self.links.entry(neighbour).or_insert(Link {
            forecast: Forecast::new(now, power_dbm),
            heard: now,
            suspicion: 0,
            silent_since: None,
        });
        link.heard = now;
        link.silent_since = None;
        link.forecast.sample(now, power_dbm);
    }

    fn forgives(&mut self, now: Time, neighbour: Neighbour) -> bool {
        self.links.get_mut(&neighbour).is_some_and(|link| {
            let weight = if self.congested_until > now {
                1
            } else {
                CONGESTION_DISCOUNT
            };
            link.suspicion = link.suspicion.saturating_add(weight);
            let lifetime = self.tuning.signal_lifetime;
            *link.silent_since.get_or_insert(now) + LONGEST_SILENCE > now
                && (lifetime.is_zero() || link.heard + lifetime > now)
                && link.suspicion <= u16::from(self.tuning.link_patience) * CONGESTION_DISCOUNT
                && link.forecast.worst_dbm(now) >= self.tuning.detection_power
        })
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
            bytes: control.bytes.to_vec(),
        }),
        Lost::Other => {}
    }
}
