//! A neighbour's numbered hellos, and how many of them arrive.

/// How many hellos a delivery ratio is taken over.
const WINDOW: u32 = u16::BITS;
/// A new link counts as having missed this many. A poor link is often lost and found again, and
/// would else look perfect each time.
const MISSED_AT_FIRST: u32 = 2;

/// How a hello follows the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HelloOrder {
    /// It is the next, or few were missed.
    InOrder,
    /// It is a copy, or was overtaken.
    Stale,
    /// Too many were missed, or the sender has restarted: what it said earlier is void.
    Gap,
}

#[derive(Debug, Default)]
pub(super) struct HelloHistory {
    latest: Option<u16>,
    /// One bit for each hello, set if it arrived. The latest is the lowest.
    arrived: u16,
    /// How many of the bits count.
    span: u32,
    /// The share of our hellos that the neighbour last said it gets.
    pub send_ratio: Option<f64>,
}

impl HelloHistory {
    pub fn note(&mut self, number: u16, most_behind: u16, most_ahead: u16) -> HelloOrder {
        // RFC 1982.
        let lead = (self.latest).map_or(1, |latest| number.wrapping_sub(latest).cast_signed());
        let order = match lead {
            ..=0 if lead.unsigned_abs() <= most_behind => return HelloOrder::Stale,
            1.. if lead.unsigned_abs() <= most_ahead => HelloOrder::InOrder,
            _ => HelloOrder::Gap,
        };
        if self.latest.replace(number).is_none() || order == HelloOrder::Gap {
            (self.arrived, self.span) = (1, 1 + MISSED_AT_FIRST);
        } else {
            let steps = lead.unsigned_abs().into();
            self.arrived = self.arrived.checked_shl(steps).unwrap_or(0) | 1;
            self.span = WINDOW.min(self.span + steps);
        }
        order
    }

    pub fn receive_ratio(&self) -> Option<f64> {
        (self.span > 0).then(|| f64::from(self.arrived.count_ones()) / f64::from(self.span))
    }
}
