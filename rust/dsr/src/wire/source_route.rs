//! The DSR Source Route option (6.7).

use manet_core::Address;
use manet_core::wire::{BufMut, Reader, WireError};

use super::{MAX_RELAYS, put_addresses, read_addresses};

/// The relays of a packet, and how far along them it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceRoute {
    /// The F and L bits, in place.
    external: u16,
    salvage: u8,
    /// Never more than there are addresses.
    segments_left: usize,
    addresses: Vec<Address>,
}

impl SourceRoute {
    /// The route of a packet that leaves its source. `None` above [`MAX_RELAYS`].
    pub fn over(relays: &[Address]) -> Option<Self> {
        (relays.len() <= MAX_RELAYS).then(|| Self {
            segments_left: relays.len(),
            addresses: relays.to_vec(),
            ..Self::default()
        })
    }

    /// The route of a packet that leaves `relays[0]`, which salvaged it (8.3.6). `None` if `count`
    /// is not from 1 to 15, or if there are no relays or too many.
    pub fn salvaged(relays: &[Address], count: u8) -> Option<Self> {
        Some(Self {
            salvage: Some(count).filter(|count| (1..16).contains(count))?,
            segments_left: relays.len().checked_sub(1)?,
            ..Self::over(relays)?
        })
    }

    /// The listed nodes.
    pub fn addresses(&self) -> &[Address] {
        &self.addresses
    }

    /// How often the packet has been salvaged.
    pub fn salvage(&self) -> u8 {
        self.salvage
    }

    /// Whether its first, and its last, hop lies outside the DSR network.
    pub fn external_ends(&self) -> (bool, bool) {
        (self.external & 0x8000 != 0, self.external & 0x4000 != 0)
    }

    /// The listed nodes that the packet has left.
    pub fn visited(&self) -> &[Address] {
        &self.addresses[..self.addresses.len() - self.segments_left]
    }

    /// The listed nodes still to be visited, the receiver of this hop first.
    pub fn ahead(&self) -> &[Address] {
        &self.addresses[self.addresses.len() - self.segments_left..]
    }

    /// Who transmits the packet on this hop, given its IP source.
    pub fn transmitter(&self, source: Address) -> Address {
        self.visited().last().copied().unwrap_or(source)
    }

    /// Who receives the packet on this hop, given its IP destination.
    pub fn receiver(&self, destination: Address) -> Address {
        self.ahead().first().copied().unwrap_or(destination)
    }

    /// Moves past the relay whose addresses `is_ours` knows, and returns the next hop. `None`, and
    /// no change, if that node is not the next relay. A node that changes interface is listed
    /// twice in a row (8.4).
    pub fn advance(
        &mut self,
        is_ours: impl Fn(Address) -> bool,
        destination: Address,
    ) -> Option<Address> {
        let ahead = self.ahead().iter();
        let ours = ahead.take_while(|&&address| is_ours(address)).count();
        self.segments_left -= ours;
        (ours > 0).then(|| self.receiver(destination))
    }

    /// Every node from the source, or from the last salvager, to the destination (8.1.4).
    pub fn path(&self, source: Address, destination: Address) -> Vec<Address> {
        let source = (self.salvage == 0).then_some(source);
        let relays = self.addresses.iter().copied();
        let path = source.into_iter().chain(relays);
        path.chain([destination]).collect()
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.put_u16(self.external | u16::from(self.salvage) << 6 | self.segments_left as u16);
        put_addresses(out, &self.addresses);
    }

    pub(super) fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        let bits = reader.u16()?;
        let route = Self {
            external: bits & 0xc000,
            salvage: (bits >> 6 & 0xf) as u8,
            segments_left: usize::from(bits & 0x3f),
            addresses: read_addresses(reader)?,
        };
        // A salvager lists itself, and has been visited.
        if route.segments_left + usize::from(route.salvage > 0) > route.addresses.len() {
            return Err(WireError::Invalid("segments left"));
        }
        Ok(route)
    }
}
