//! The three modes (4.1), and which proactive entries a node takes part in.

use std::fmt;

use serde::Serialize;

/// The largest scope, in hops.
pub const MAX_SCOPE: u8 = 64;

/// How a node makes itself known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// MODE 1: it does not, and is found on demand.
    Reactive = 1,
    /// MODE 2: by distance vectors that only proactive nodes pass on.
    Cluster = 2,
    /// MODE 3: by distance vectors that all nodes pass on.
    Announced = 3,
}

impl Mode {
    /// MODES 1, 2 and 3.
    pub const ALL: [Self; 3] = [Self::Reactive, Self::Cluster, Self::Announced];

    /// The mode with the paper's number.
    pub fn from_number(number: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|mode| mode.number() == number)
    }

    /// The paper's number for it.
    pub fn number(self) -> u8 {
        self as u8
    }

    /// Whether it is MODE 2 or 3.
    pub fn is_proactive(self) -> bool {
        self != Self::Reactive
    }

    /// The kind of its routes in tables and traces.
    pub fn route_kind(self) -> &'static str {
        match self {
            Self::Reactive => "mode1",
            Self::Cluster => "mode2",
            Self::Announced => "mode3",
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

impl Serialize for Mode {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(self.number())
    }
}

/// The mode that a node is in, and those that it has. Every node has MODE 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Modes {
    /// The mode that it is in.
    pub mode: Mode,
    /// Whether it has MODE 2.
    pub supports_2: bool,
    /// Whether it has MODE 3.
    pub supports_3: bool,
}

impl Modes {
    /// Whether the node has `mode`.
    pub fn supports(self, mode: Mode) -> bool {
        match mode {
            Mode::Reactive => true,
            Mode::Cluster => self.supports_2,
            Mode::Announced => self.supports_3,
        }
    }

    pub(crate) fn carries_any(self) -> bool {
        Mode::ALL.into_iter().any(|mode| self.carries(mode))
    }

    /// Whether the node keeps and passes on distance vectors of `mode` (4.1).
    pub fn carries(self, mode: Mode) -> bool {
        match mode {
            Mode::Reactive => false,
            Mode::Cluster => self.supports_2 && self.mode.is_proactive(),
            Mode::Announced => self.supports_3,
        }
    }
}
