//! AODV's messages (5), with their extensions (9).

use std::time::Duration;

use manet_core::Address;
use manet_core::wire::{self, BufMut, Reader, WireError, put_address};

/// The type of a RREQ.
pub const RREQ: u8 = 1;
/// The type of a RREP.
pub const RREP: u8 = 2;
/// The type of a RERR.
pub const RERR: u8 = 3;
/// The type of a RREP-ACK.
pub const RREP_ACK: u8 = 4;

/// The most destinations that we put in a RERR, so that it fits a frame.
pub const MAX_UNREACHABLE: usize = 128;

const GRATUITOUS: u8 = 0x20;
const DESTINATION_ONLY: u8 = 0x10;
const UNKNOWN_SEQUENCE: u8 = 0x08;
const ACK_REQUIRED: u8 = 0x40;
const NO_DELETE: u8 = 0x80;
/// An extension of this type or above may not be skipped (9).
const FIRST_MANDATORY_EXTENSION: u8 = 128;

/// Whether sequence number `a` is later than `b`, across a wrap-around too (6.1).
pub fn is_newer(a: u32, b: u32) -> bool {
    a.wrapping_sub(b) as i32 > 0
}

/// The later of two sequence numbers, either of which may be unknown.
pub fn newest(a: Option<u32>, b: Option<u32>) -> Option<u32> {
    match (a, b) {
        (Some(a), Some(b)) if is_newer(b, a) => Some(b),
        _ => a.or(b),
    }
}

/// An extension that a node may skip. AODV itself passes none on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extension {
    /// Its type, below 128.
    pub kind: u8,
    /// Up to 255 bytes.
    pub data: Vec<u8>,
}

/// A RREQ (5.1).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// The G flag.
    pub gratuitous: bool,
    /// The D flag.
    pub destination_only: bool,
    /// The hops from the originator to the sender.
    pub hops: u8,
    /// With the originator, it tells one request from another.
    pub id: u32,
    /// The address that it looks for.
    pub destination: Address,
    /// The least number that an answer must have; `None` is the U flag.
    pub destination_sequence: Option<u32>,
    /// The node that asks.
    pub originator: Address,
    /// That node's number.
    pub originator_sequence: u32,
    /// What follows the message.
    pub extensions: Vec<Extension>,
}

/// A RREP (5.2). One whose destination is its originator is a HELLO (6.9).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// The A flag.
    pub ack_required: bool,
    /// The hops from the sender to the destination.
    pub hops: u8,
    /// Where the route leads.
    pub destination: Address,
    /// The destination's number.
    pub sequence: u32,
    /// The node that asked.
    pub originator: Address,
    /// How long the route holds, in whole milliseconds.
    pub lifetime: Duration,
    /// What follows the message.
    pub extensions: Vec<Extension>,
}

impl Reply {
    /// Whether it is a HELLO.
    pub fn is_hello(&self) -> bool {
        self.destination == self.originator
    }
}

/// A RERR (5.3).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RouteError {
    /// The N flag: the route has been repaired, and has grown longer.
    pub no_delete: bool,
    /// From 1 to 255 destinations, each with its number.
    pub unreachable: Vec<(Address, u32)>,
}

/// Any of AODV's messages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    /// A RREQ.
    Request(Request),
    /// A RREP or HELLO.
    Reply(Reply),
    /// A RERR.
    Error(RouteError),
    /// A RREP-ACK (5.4).
    ReplyAck,
}

fn flag(bit: u8, is_set: bool) -> u8 {
    bit * u8::from(is_set)
}

impl wire::Message for Message {
    fn kind(&self) -> &'static str {
        match self {
            Self::Request(_) => "RREQ",
            Self::Reply(reply) if reply.is_hello() => "HELLO",
            Self::Reply(_) => "RREP",
            Self::Error(_) => "RERR",
            Self::ReplyAck => "RREP-ACK",
        }
    }

    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Request(request) => {
                let flags = flag(GRATUITOUS, request.gratuitous)
                    | flag(DESTINATION_ONLY, request.destination_only)
                    | flag(UNKNOWN_SEQUENCE, request.destination_sequence.is_none());
                out.put_slice(&[RREQ, flags, 0, request.hops]);
                out.put_u32(request.id);
                put_address(out, request.destination);
                out.put_u32(request.destination_sequence.unwrap_or(0));
                put_address(out, request.originator);
                out.put_u32(request.originator_sequence);
                put_extensions(out, &request.extensions);
            }
            Self::Reply(reply) => {
                out.put_slice(&[RREP, flag(ACK_REQUIRED, reply.ack_required), 0, reply.hops]);
                put_address(out, reply.destination);
                out.put_u32(reply.sequence);
                put_address(out, reply.originator);
                out.put_u32(reply.lifetime.as_millis().try_into().unwrap_or(u32::MAX));
                put_extensions(out, &reply.extensions);
            }
            Self::Error(error) => {
                let count = error.unreachable.len() as u8;
                out.put_slice(&[RERR, flag(NO_DELETE, error.no_delete), 0, count]);
                for &(destination, sequence) in &error.unreachable {
                    put_address(out, destination);
                    out.put_u32(sequence);
                }
            }
            Self::ReplyAck => out.put_slice(&[RREP_ACK, 0]),
        }
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        match reader.u8()? {
            RREQ => read_request(reader).map(Self::Request),
            RREP => read_reply(reader).map(Self::Reply),
            RERR => read_error(reader).map(Self::Error),
            RREP_ACK => reader.u8().map(|_reserved| Self::ReplyAck),
            other => Err(WireError::UnknownType(other)),
        }
    }
}

/// The flags, and the hop or destination count, that follow the type.
fn read_start(reader: &mut Reader<'_>) -> Result<(u8, u8), WireError> {
    let (flags, _reserved, count) = (reader.u8()?, reader.u8()?, reader.u8()?);
    Ok((flags, count))
}

fn read_request(reader: &mut Reader<'_>) -> Result<Request, WireError> {
    let (flags, hops) = read_start(reader)?;
    Ok(Request {
        gratuitous: flags & GRATUITOUS != 0,
        destination_only: flags & DESTINATION_ONLY != 0,
        hops,
        id: reader.u32()?,
        destination: reader.node_address()?,
        destination_sequence: Some(reader.u32()?).filter(|_| flags & UNKNOWN_SEQUENCE == 0),
        originator: reader.node_address()?,
        originator_sequence: reader.u32()?,
        extensions: read_extensions(reader)?,
    })
}

fn read_reply(reader: &mut Reader<'_>) -> Result<Reply, WireError> {
    let (flags, hops) = read_start(reader)?;
    Ok(Reply {
        ack_required: flags & ACK_REQUIRED != 0,
        hops,
        destination: reader.node_address()?,
        sequence: reader.u32()?,
        originator: reader.node_address()?,
        lifetime: Duration::from_millis(reader.u32()?.into()),
        extensions: read_extensions(reader)?,
    })
}

fn read_error(reader: &mut Reader<'_>) -> Result<RouteError, WireError> {
    let (flags, count) = read_start(reader)?;
    if count == 0 {
        return Err(WireError::Invalid("destination count"));
    }
    let unreachable = reader.list(count.into(), |each| Ok((each.address()?, each.u32()?)))?;
    read_extensions(reader)?;
    Ok(RouteError {
        no_delete: flags & NO_DELETE != 0,
        unreachable,
    })
}

fn put_extensions(out: &mut Vec<u8>, extensions: &[Extension]) {
    for Extension { kind, data } in extensions {
        out.put_slice(&[*kind, data.len() as u8]);
        out.put_slice(data);
    }
}

fn read_extensions(reader: &mut Reader<'_>) -> Result<Vec<Extension>, WireError> {
    let mut extensions = Vec::new();
    while reader.remaining() >= 2 {
        let (kind, length) = (reader.u8()?, reader.u8()?);
        if !(1..FIRST_MANDATORY_EXTENSION).contains(&kind) {
            return Err(WireError::Invalid("extension type"));
        }
        let data = reader.bytes(length.into())?.to_vec();
        extensions.push(Extension { kind, data });
    }
    Ok(extensions)
}
