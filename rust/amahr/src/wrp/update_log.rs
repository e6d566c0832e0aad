//! What this node has announced, kept so that it can be repeated to whoever missed it.

use std::collections::BTreeMap;
use std::time::Duration;

use manet_core::{Address, Time};

use super::distances::MAX_DESTINATIONS;
use super::offer::{Digests, Offer};
use crate::wire::Entry;

/// How long a withdrawal can be repeated. A neighbour that is further behind gets the whole table.
const WITHDRAWAL_MEMORY: Duration = Duration::from_secs(20);

#[derive(Debug)]
struct Record {
    entry: Entry,
    /// The update that carried it.
    update: u64,
    at: Time,
}

/// The latest entry sent for each destination.
#[derive(Debug)]
pub struct UpdateLog {
    records: BTreeMap<Address, Record>,
    /// The number of the latest update. Only its low 16 bits travel.
    latest: u64,
    /// Every change after this update is on record.
    complete_after: u64,
    digests: Digests,
}

impl UpdateLog {
    pub fn new(first_sequence: u16) -> Self {
        Self {
            records: BTreeMap::new(),
            latest: first_sequence.into(),
            complete_after: first_sequence.into(),
            digests: Digests::default(),
        }
    }

    pub fn sequence(&self) -> u16 {
        self.latest as u16
    }

    pub fn digests(&self) -> Digests {
        self.digests
    }

    pub fn offer(&self, destination: Address) -> Option<Offer> {
        Offer::of(&self.records.get(&destination)?.entry)
    }

    /// All offers, in order of destination.
    pub fn offers(&self) -> impl Iterator<Item = Entry> + '_ {
        let entries = self.records.values().map(|record| record.entry);
        entries.filter(Entry::is_offer)
    }

    /// Numbers an update and records its entries.
    pub fn record(&mut self, now: Time, entries: &[Entry]) {
        self.latest += 1;
        for entry in entries {
            let destination = entry.destination;
            let offer = Offer::of(entry);
            (self.digests).replace(destination, self.offer(destination), offer);
            let record = Record {
                // A repeat must not ask for the neighbours' tables again.
                entry: offer.map_or(*entry, |offer| offer.entry(destination)),
                update: self.latest,
                at: now,
            };
            self.records.insert(destination, record);
        }
        if self.records.len() > 2 * MAX_DESTINATIONS {
            self.tidy(now + WITHDRAWAL_MEMORY);
        }
    }

    /// What has changed after the update `sequence`, and when, if all of it is on record.
    pub fn since(&self, sequence: u16) -> Option<impl Iterator<Item = (Entry, Time)> + '_> {
        let update = (self.latest)
            .checked_sub(self.sequence().wrapping_sub(sequence).into())
            .filter(|&update| update >= self.complete_after)?;
        let later = (self.records.values()).filter(move |record| record.update > update);
        Some(later.map(|record| (record.entry, record.at)))
    }

    /// Forgets old withdrawals.
    pub fn tidy(&mut self, now: Time) {
        self.records.retain(|_, record| {
            let stays = record.entry.is_offer() || now < record.at + WITHDRAWAL_MEMORY;
            if !stays {
                self.complete_after = self.complete_after.max(record.update);
            }
            stays
        });
    }
}
