//! The power at which one frame is transmitted.

/// So many dB below the radio's own power, to a hundredth of a dB.
///
/// It holds for one hop, with the link layer's own retries. The default is [`FULL`](Self::FULL).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TxPower {
    hundredths_below: u16,
}

impl TxPower {
    /// The radio's own.
    pub const FULL: Self = Self {
        hundredths_below: 0,
    };

    /// `db` below the radio's own. No radio goes above that, so what is not positive gives `FULL`.
    pub fn lowered_by(db: f64) -> Self {
        Self {
            hundredths_below: (db * 100.0).round() as u16,
        }
    }

    /// How far it is below the radio's own.
    pub fn reduction_db(self) -> f64 {
        f64::from(self.hundredths_below) / 100.0
    }
}
