//! What one neighbour offers for one destination, and how offers compare (3.2.3).

use manet_core::{Neighbour, Time};
use serde::Serialize;

use crate::wire::Sequence;

/// Numbers further apart are from different lives of the destination, and have no order. Round the
/// whole circle, the numbers of three lives could each be ahead of the next, and allow a loop.
const MAX_LEAD: i16 = 4096;

/// A sequence number with a cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Distance {
    pub sequence: Sequence,
    pub cost: u16,
}

impl Distance {
    /// Step 4 of 3.2.3: a higher number, or the same number and no higher a cost.
    pub fn is_as_good_as(self, record: Self) -> bool {
        let lead = self.sequence.lead(record.sequence);
        (1..=MAX_LEAD).contains(&lead) | ((lead == 0) & (self.cost <= record.cost))
    }

    /// An earlier number of the same life, or the same number.
    pub fn is_no_later_than(self, record: Self) -> bool {
        (-MAX_LEAD..=0).contains(&self.sequence.lead(record.sequence))
    }

    /// Lower is better: the cheapest, and the freshest among equals, as seen from the number `base`.
    pub fn rank(self, base: Sequence) -> u32 {
        u32::from(self.cost) << 16 | u32::from(i16::MAX.abs_diff(self.sequence.lead(base)))
    }
}

/// A next hop, and the distance over it.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Way {
    pub next_hop: Neighbour,
    #[serde(flatten)]
    pub distance: Distance,
}

/// The paper's table entry.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Offer {
    #[serde(flatten)]
    pub way: Way,
    /// When its number last changed.
    #[serde(skip)]
    pub renewed: Time,
    /// How often in a row its number has moved on and stayed behind the record.
    #[serde(skip)]
    pub times_behind: u8,
}

/// The best of the `offers` that are `wanted`, and the first among equals.
pub fn best(offers: &[Offer], base: Sequence, wanted: impl Fn(&Way) -> bool) -> Option<Way> {
    // As one number each, so that the search has no branches to mispredict.
    let ranks = offers.iter().zip(0..).map(|(offer, place)| {
        let rank = u64::from(offer.way.distance.rank(base)) << 16 | place;
        rank | u64::from(!wanted(&offer.way)) << 48
    });
    let rank = ranks.min().filter(|rank| rank >> 48 == 0)?;
    Some(offers[usize::from(rank as u16)].way)
}
