//! Addresses, interfaces, and the far ends of links.

use std::fmt;

use serde::Serialize;

/// An IPv4 address.
pub type Address = std::net::Ipv4Addr;

/// The host's number for one of its interfaces.
pub type InterfaceId = u32;

/// An interface that the protocol runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Interface {
    /// The host's number for it.
    pub id: InterfaceId,
    /// Its first address.
    pub address: Address,
    /// The largest IP packet that it sends in one piece.
    pub mtu: u16,
    /// Whether the device reports frames that it could not deliver, as Wi-Fi does.
    pub link_feedback: bool,
}

/// The far end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Neighbour {
    /// Its address on that link.
    pub address: Address,
    /// Our interface to it.
    pub interface: InterfaceId,
}

impl fmt::Display for Neighbour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}%{}", self.address, self.interface)
    }
}

/// How well a frame was received.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Signal {
    /// Received power, in dBm.
    pub power_dbm: f64,
    /// Noise and interference, in dBm.
    pub noise_dbm: f64,
}

impl Signal {
    /// The signal-to-noise ratio, in dB.
    pub fn snr_db(self) -> f64 {
        self.power_dbm - self.noise_dbm
    }
}

/// The interfaces that are up, in the order of their numbers.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Interfaces(Vec<Interface>);

impl Interfaces {
    /// Adds an interface, or replaces the one with its number.
    pub fn up(&mut self, interface: Interface) {
        self.down(interface.id);
        self.0.push(interface);
        self.0.sort_by_key(|each| each.id);
    }

    /// Removes an interface and returns it.
    pub fn down(&mut self, id: InterfaceId) -> Option<Interface> {
        let index = self.0.iter().position(|each| each.id == id)?;
        Some(self.0.remove(index))
    }

    /// The interface with this number, if it is up.
    pub fn get(&self, id: InterfaceId) -> Option<&Interface> {
        self.0.iter().find(|each| each.id == id)
    }

    /// The address that names the node: that of its first interface.
    pub fn main_address(&self) -> Option<Address> {
        self.0.first().map(|each| each.address)
    }

    /// Whether `address` is one of ours.
    pub fn owns(&self, address: Address) -> bool {
        self.0.iter().any(|each| each.address == address)
    }

    /// Every interface that is up.
    pub fn iter(&self) -> impl Iterator<Item = &Interface> {
        self.0.iter()
    }
}
