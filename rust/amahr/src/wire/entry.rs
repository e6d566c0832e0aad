//! The update entry of 4.2.

use manet_core::Address;
use manet_core::wire::{BufMut, Reader, WireError, put_address};
use serde::Serialize;

use crate::{MAX_SCOPE, Mode};

const INFINITY: u8 = 0xff;
const NO_TTL: u8 = 0xff;

/// The paper's action mode: why an entry is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// DEFAULT: a path is new, different or broken.
    Default,
    /// DEGRADE_DESTINATION: the path may still work, but the sender will not keep it up to date.
    Degrade,
    /// The sender has gone from MODE 1 to MODE 2, and wants its neighbours' MODE 2 entries.
    M1M2,
    /// M1_M2_l: the second half of a switch from MODE 3 to MODE 2. The sender wants nothing.
    M1M2Light,
    /// The sender has gone from MODE 1 to MODE 3, and wants its neighbours' MODE 2 entries.
    M1M3,
    /// The destination has left MODE 2.
    M2M1,
    /// The destination has left MODE 3.
    M3M1,
}

impl Action {
    /// In the order of their numbers on the wire.
    const ALL: [Self; 7] = [
        Self::Default,
        Self::Degrade,
        Self::M1M2,
        Self::M1M2Light,
        Self::M1M3,
        Self::M2M1,
        Self::M3M1,
    ];

    /// The mode that the destination has left, if that is the news.
    pub fn mode_left(self) -> Option<Mode> {
        match self {
            Self::M2M1 => Some(Mode::Cluster),
            Self::M3M1 => Some(Mode::Announced),
            _ => None,
        }
    }
}

/// The sender's way to a destination. For the sender itself, both addresses are its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Path {
    /// Its length.
    pub hops: u8,
    /// The last node before the destination.
    pub predecessor: Address,
    /// The first node after the sender.
    pub next_hop: Address,
}

/// What a node says about one destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Whom it is about.
    pub destination: Address,
    /// `None` is the paper's INFINITY, INVALID, INVALID.
    pub path: Option<Path>,
    /// How many more nodes may pass it on. `None` is the paper's -1, and withdraws the path.
    pub ttl: Option<u8>,
    /// The destination's mode.
    pub mode: Mode,
    /// Why it is sent.
    pub action: Action,
    /// How often the destination has left a proactive mode. It wraps.
    pub epoch: u8,
}

impl Entry {
    /// Whether it offers a path, and does not withdraw one.
    pub fn is_offer(&self) -> bool {
        self.ttl.is_some()
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let path = self.path.unwrap_or(Path {
            hops: INFINITY,
            predecessor: Address::UNSPECIFIED,
            next_hop: Address::UNSPECIFIED,
        });
        put_address(out, self.destination);
        out.put_u8(path.hops);
        put_address(out, path.predecessor);
        put_address(out, path.next_hop);
        out.put_u8(self.ttl.unwrap_or(NO_TTL));
        out.put_u8(self.mode.number() << 4 | self.action as u8);
        out.put_u8(self.epoch);
    }

    pub(super) fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        let destination = reader.node_address()?;
        let path = match reader.u8()? {
            INFINITY => reader.bytes(8).map(|_| None)?,
            hops => Some(Path {
                hops,
                predecessor: reader.node_address()?,
                next_hop: reader.node_address()?,
            }),
        };
        let ttl = Some(reader.u8()?).filter(|&ttl| ttl != NO_TTL);
        let both = reader.u8()?;
        let entry = Self {
            destination,
            path,
            ttl,
            mode: Mode::from_number(both >> 4).ok_or(WireError::Invalid("mode"))?,
            action: *(Action::ALL.get(usize::from(both & 0xf)))
                .ok_or(WireError::Invalid("action"))?,
            epoch: reader.u8()?,
        };
        (entry.is_coherent().then_some(entry)).ok_or(WireError::Invalid("entry"))
    }

    fn is_coherent(&self) -> bool {
        match (self.path, self.ttl, self.action) {
            (Some(_), None, Action::M2M1 | Action::M3M1) => !self.mode.is_proactive(),
            (_, _, Action::M2M1 | Action::M3M1) => false,
            (None, None, Action::Default | Action::Degrade) => self.mode.is_proactive(),
            (Some(path), Some(ttl), action) => {
                let fits_action = match action {
                    Action::Degrade => false,
                    Action::Default => true,
                    _ => path.hops == 0,
                };
                fits_action && self.mode.is_proactive() && path.hops.saturating_add(ttl) < MAX_SCOPE
            }
            _ => false,
        }
    }
}
