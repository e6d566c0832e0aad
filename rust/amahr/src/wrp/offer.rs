//! A path as one node announces it to another, and the checksums over all that a node announces.

use manet_core::Address;
use serde::Serialize;

use crate::wire::{Action, Entry, Path, checksum};
use crate::{Mode, Modes};

/// An entry that offers a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Offer {
    #[serde(flatten)]
    pub path: Path,
    pub ttl: u8,
    pub mode: Mode,
    pub epoch: u8,
}

impl Offer {
    pub fn of(entry: &Entry) -> Option<Self> {
        Some(Self {
            path: entry.path?,
            ttl: entry.ttl?,
            mode: entry.mode,
            epoch: entry.epoch,
        })
    }

    pub fn entry(self, destination: Address) -> Entry {
        Entry {
            destination,
            path: Some(self.path),
            ttl: Some(self.ttl),
            mode: self.mode,
            action: Action::Default,
            epoch: self.epoch,
        }
    }

    /// Whether it dates from before its destination began `epoch`.
    pub fn predates(self, epoch: u8) -> bool {
        epoch.wrapping_sub(self.epoch).cast_signed() > 0
    }
}

/// One checksum for the MODE 2 offers and one for the MODE 3 offers, in any order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digests(pub [u32; 2]);

impl Digests {
    const MODES: [Mode; 2] = [Mode::Cluster, Mode::Announced];

    /// Takes out the offer `before` and puts in the one `after`.
    pub fn replace(&mut self, destination: Address, before: Option<Offer>, after: Option<Offer>) {
        for offer in [before, after].into_iter().flatten() {
            let fields = [
                destination.octets(),
                offer.path.predecessor.octets(),
                offer.path.next_hop.octets(),
                [offer.path.hops, offer.ttl, offer.epoch, 0],
            ];
            self.0[usize::from(offer.mode == Mode::Announced)] ^=
                checksum(fields.into_iter().flatten());
        }
    }

    /// Whether the two agree on the entries that a node with `modes` keeps.
    pub fn agree(self, other: Self, modes: Modes) -> bool {
        (0..2).all(|index| self.0[index] == other.0[index] || !modes.carries(Self::MODES[index]))
    }
}
