//! The messages between a super-router and the other routers (6).

use manet_core::Address;
use manet_core::wire::{self, BufMut, Reader, WireError, put_address};

use super::{Entry, MAX_ENTRIES, put_entry, put_list, read_entry, read_list, read_path};

const OFFER: u8 = 69;
const SUMMARY: u8 = 70;
const WITHDRAWAL: u8 = 71;

/// The most reports in a summary.
pub const MAX_REPORTS: usize = 64;

/// A member's topology report, as its router passes it on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemberReport {
    /// The interface whose links these are.
    pub reporter: Address,
    /// Every neighbour, and some routes of two hops.
    pub entries: Vec<Entry>,
    /// None, or for each entry the cost of the link to its next hop.
    pub costs: Vec<u8>,
}

impl MemberReport {
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        put_address(out, self.reporter);
        put_list(out, &self.entries, put_entry);
        put_list(out, &self.costs, Vec::push);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        let reporter = reader.node_address()?;
        let entries = read_list(reader, MAX_ENTRIES, read_entry)?;
        let costs = read_list(reader, entries.len(), Reader::u8)?;
        match costs.contains(&0) {
            true => Err(WireError::Invalid("cost")),
            false => Ok(Self {
                reporter,
                entries,
                costs,
            }),
        }
    }
}

/// What a [`Notice`] says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Body {
    /// The sender is a super-router, and would serve the receiver. It also confirms a summary.
    Offer {
        /// It changes when the sender has forgotten the receiver's reports.
        session: u16,
        /// The number of the receiver's latest summary in this session, or 0.
        confirmed: u16,
    },
    /// The reports of the sender's members that the super-router lacks.
    Summary {
        /// That of the offer.
        session: u16,
        /// It is never 0.
        number: u16,
        /// Perhaps none.
        reports: Vec<MemberReport>,
    },
    /// The sender is neither the receiver's super-router nor its client.
    Withdrawal,
}

/// A message from one router to another, along a way that the sender names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    /// The router that made it.
    pub from: Address,
    /// The nodes that have transmitted it, to be retraced by what follows.
    pub trail: Vec<Address>,
    /// The nodes still to visit after the receiver, last first.
    pub ahead: Vec<Address>,
    /// What it says.
    pub body: Body,
}

impl Notice {
    /// Whether some bytes have the type of one, and so are no [`Message`](super::Message).
    pub fn starts(bytes: &[u8]) -> bool {
        matches!(bytes.first(), Some(&(OFFER | SUMMARY | WITHDRAWAL)))
    }
}

impl wire::Message for Notice {
    fn kind(&self) -> &'static str {
        match self.body {
            Body::Offer { .. } => "Offer",
            Body::Summary { .. } => "Summary",
            Body::Withdrawal => "Withdrawal",
        }
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.put_u8(match self.body {
            Body::Offer { .. } => OFFER,
            Body::Summary { .. } => SUMMARY,
            Body::Withdrawal => WITHDRAWAL,
        });
        put_address(out, self.from);
        put_list(out, &self.trail, put_address);
        put_list(out, &self.ahead, put_address);
        match &self.body {
            Body::Offer { session, confirmed } => {
                out.put_u16(*session);
                out.put_u16(*confirmed);
            }
            Body::Summary {
                session,
                number,
                reports,
            } => {
                out.put_u16(*session);
                out.put_u16(*number);
                out.put_u8(reports.len() as u8);
                reports.iter().for_each(|report| report.write(out));
            }
            Body::Withdrawal => {}
        }
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        let kind = reader.u8()?;
        Ok(Self {
            from: reader.node_address()?,
            trail: read_path(reader)?,
            ahead: read_path(reader)?,
            body: match kind {
                OFFER => Body::Offer {
                    session: reader.u16()?,
                    confirmed: reader.u16()?,
                },
                SUMMARY => Body::Summary {
                    session: reader.u16()?,
                    number: reader.u16()?,
                    reports: read_list(reader, MAX_REPORTS, MemberReport::read)?,
                },
                WITHDRAWAL => Body::Withdrawal,
                other => return Err(WireError::UnknownType(other)),
            },
        })
    }
}
