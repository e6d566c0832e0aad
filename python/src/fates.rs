//! What became of each packet, for an environment's rewards. It sees all nodes, and no node sees it.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use manet_core::{Action, Actions, Address, Header, Input, Protocol, Time};
use pyo3::prelude::*;

use crate::choice::Choice;
use crate::values::seconds;

/// A packet that has not arrived after this long counts as lost. By default routing holds one for
/// 30 s, and it may then have a way to go.
const PATIENCE: Duration = Duration::from_secs(35);
/// After a drop, a copy may still be under way, if only its acknowledgement was lost.
const GRACE: Duration = Duration::from_secs(1);
const MISSING: &str = "missing";

type Key = (Address, Address, u8, u16);

fn key(header: &Header) -> Key {
    (
        header.source,
        header.destination,
        header.protocol,
        header.identification,
    )
}

/// Its number, source, destination, time of sending, seconds until its fate, hops, and cause of loss.
type Fate = (u64, u32, u32, f64, f64, u8, Option<&'static str>);

struct Trip {
    number: u64,
    sent: Time,
    hops: u8,
    size: u16,
    /// The sizes of the fragments that have arrived, by their offsets.
    arrived: BTreeMap<u16, u16>,
    /// When it counts as lost, and why.
    doom: (Time, &'static str),
}

#[pyclass(module = "adaptive_manet")]
#[derive(Default)]
pub struct Fates {
    now: Time,
    count: u64,
    trips: BTreeMap<Key, Trip>,
    dooms: BTreeSet<(Time, Key)>,
    known: Vec<Fate>,
}

impl Fates {
    fn settle(&mut self, key: Key, cause: Option<&'static str>) {
        if let Some(trip) = self.trips.remove(&key) {
            self.dooms.remove(&(trip.doom.0, key));
            let (sent, took) = (trip.sent.as_secs_f64(), seconds(self.now.since(trip.sent)));
            (self.known).push((
                trip.number,
                key.0.into(),
                key.1.into(),
                sent,
                took,
                trip.hops,
                cause,
            ));
        }
    }

    fn set_doom(&mut self, key: Key, doom: impl FnOnce(&Trip) -> (Time, &'static str)) {
        if let Some(trip) = self.trips.get_mut(&key) {
            self.dooms.remove(&(trip.doom.0, key));
            trip.doom = doom(trip);
            self.dooms.insert((trip.doom.0, key));
        }
    }

    fn count_hop(&mut self, header: &Header) {
        if let Some(trip) = self
            .trips
            .get_mut(&key(header))
            .filter(|_| header.fragment_offset == 0)
        {
            trip.hops = trip.hops.saturating_add(1);
        }
    }

    fn note_input(&mut self, now: Time, input: &Input<'_>) {
        self.now = now;
        while let Some(&(_, key)) = self.dooms.first().filter(|(due, _)| *due <= now) {
            self.settle(key, Some(self.trips[&key].doom.1));
        }
        match input {
            Input::Data(packet) => {
                let key = key(&packet.header);
                if packet.is_local() {
                    // Its identification has come round.
                    self.settle(key, Some(MISSING));
                    let (number, doom) = (self.count, (now, MISSING));
                    self.trips.insert(
                        key,
                        Trip {
                            number,
                            sent: now,
                            hops: 0,
                            size: packet.header.payload_size,
                            arrived: BTreeMap::new(),
                            doom,
                        },
                    );
                    self.count += 1;
                } else {
                    self.count_hop(&packet.header);
                }
                self.set_doom(key, |trip| (trip.sent + PATIENCE, MISSING));
            }
            Input::Arrived(observed) => {
                let header = &observed.header;
                self.count_hop(header);
                let is_whole = self.trips.get_mut(&key(header)).is_some_and(|trip| {
                    trip.arrived
                        .insert(header.fragment_offset, header.payload_size);
                    trip.arrived
                        .values()
                        .map(|&size| u32::from(size))
                        .sum::<u32>()
                        >= trip.size.into()
                });
                if is_whole {
                    self.settle(key(header), None);
                }
            }
            _ => {}
        }
    }

    fn note_action(&mut self, action: &Action) {
        if let Action::Drop(packet, cause) = action {
            let doom = (self.now + GRACE, cause.name());
            self.set_doom(key(&packet.header), |_| doom);
        }
    }
}

#[pymethods]
impl Fates {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn number_of(&self, choice: &Choice) -> Option<u64> {
        Some(self.trips.get(&key(&choice.header))?.number)
    }

    fn take(&mut self) -> Vec<Fate> {
        std::mem::take(&mut self.known)
    }

    fn close(&mut self) {
        while let Some((&key, trip)) = self.trips.first_key_value() {
            self.settle(key, Some(trip.doom.1));
        }
    }
}

/// One step of `base`, of which an environment hears, if there is one.
pub fn step(
    fates: Option<&Py<Fates>>,
    base: &mut impl Protocol,
    now: Time,
    input: Input<'_>,
    out: &mut Actions,
) -> Option<Time> {
    let Some(fates) = fates else {
        return base.step(now, input, out);
    };
    Python::attach(|py| {
        fates.borrow_mut(py).note_input(now, &input);
        let mut decided = Actions::default();
        let deadline = base.step(now, input, &mut decided);
        for action in decided.drain() {
            fates.borrow_mut(py).note_action(&action);
            out.push(action);
        }
        deadline
    })
}
