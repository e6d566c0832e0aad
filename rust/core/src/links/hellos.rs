//! A neighbour's numbered hellos.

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
        self.latest = Some(number);
        order
    }
}
