//! The one message, and the networks that it lists.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use manet_core::Address;
use manet_core::wire::{BufMut, Message, Reader, WireError, put_address};

/// The most networks of one gateway.
pub const MAX_NETWORKS: usize = 255;
/// The longest interval that an announcement can state.
pub const MAX_INTERVAL: Duration = Duration::from_secs(60);

/// An address prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network {
    /// Any address in it.
    pub address: Address,
    /// The prefix length, up to 32. A default route has 0.
    pub length: u8,
}

impl Network {
    /// Whether `address` lies in it.
    pub fn contains(self, address: Address) -> bool {
        (self.address.to_bits() ^ address.to_bits()).leading_zeros() >= self.length.into()
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.address, self.length)
    }
}

impl FromStr for Network {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parsed = text.split_once('/').and_then(|(address, length)| {
            Some(Self {
                address: address.parse().ok()?,
                length: length.parse().ok().filter(|&length| length <= 32)?,
            })
        });
        parsed.ok_or_else(|| format!("\"{text}\" is not a network, such as 192.0.2.0/24"))
    }
}

/// A gateway's list of the networks behind it. An empty one withdraws all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Announcement {
    /// The gateway's address on the interface that it sent this from.
    pub gateway: Address,
    /// With the gateway, it tells one announcement from another.
    pub number: u16,
    /// From the gateway to the sender.
    pub hops: u8,
    /// The time until the next, in whole milliseconds.
    pub interval: Duration,
    /// At most [`MAX_NETWORKS`].
    pub networks: Vec<Network>,
}

impl Message for Announcement {
    fn kind(&self) -> &'static str {
        "Gateway"
    }

    fn write(&self, out: &mut Vec<u8>) {
        put_address(out, self.gateway);
        out.put_u16(self.number);
        out.put_u16(self.interval.min(MAX_INTERVAL).as_millis() as u16);
        out.put_slice(&[self.hops, self.networks.len() as u8]);
        for network in &self.networks {
            put_address(out, network.address);
            out.put_u8(network.length);
        }
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        let (gateway, number) = (reader.node_address()?, reader.u16()?);
        let interval = Duration::from_millis(reader.u16()?.into());
        if interval.is_zero() || interval > MAX_INTERVAL {
            return Err(WireError::Invalid("interval"));
        }
        let (hops, count) = (reader.u8()?, reader.u8()?);
        let networks = reader.list(count.into(), |each| match (each.address()?, each.u8()?) {
            (address, length @ ..=32) => Ok(Network { address, length }),
            _ => Err(WireError::Invalid("prefix length")),
        })?;
        Ok(Self {
            gateway,
            number,
            hops,
            interval,
            networks,
        })
    }
}
