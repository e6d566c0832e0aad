//! The options of 6.2 to 6.6, and those that RFC 4728 does not define.

use manet_core::Address;
use manet_core::wire::{BufMut, Reader, WireError, put_address};

use super::{SourceRoute, put_addresses, read_addresses};

const REQUEST: u8 = 1;
const REPLY: u8 = 2;
const ERROR: u8 = 3;
const ACK: u8 = 32;
const SOURCE_ROUTE: u8 = 96;
const ACK_REQUEST: u8 = 160;

const NODE_UNREACHABLE: u8 = 1;
const OPTION_NOT_SUPPORTED: u8 = 3;

/// One option. Its data must fit in 255 bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DsrOption {
    /// 6.2.
    Request(Request),
    /// 6.3.
    Reply(Reply),
    /// 6.4.
    Error(RouteError),
    /// 6.5, with its identification.
    AckRequest(u16),
    /// 6.6.
    Ack(Ack),
    /// 6.7.
    SourceRoute(SourceRoute),
    /// Any other.
    Unknown(Unknown),
}

/// A Route Request. Its initiator is the IP source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// With initiator and target, it tells one request from another.
    pub id: u16,
    /// The node that is sought.
    pub target: Address,
    /// The nodes that have passed it on.
    pub record: Vec<Address>,
}

/// A Route Reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// Whether the last hop lies outside the DSR network.
    pub last_hop_external: bool,
    /// The nodes after the IP destination, up to and with the target.
    pub route: Vec<Address>,
}

/// A Route Error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RouteError {
    /// The salvage count of the packet that met the fault, below 16.
    pub salvage: u8,
    /// Who found the fault.
    pub source: Address,
    /// Who is told.
    pub destination: Address,
    /// What is wrong.
    pub fault: Fault,
}

/// The type of a Route Error, with its information.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The link from the error's source to this node is broken.
    NodeUnreachable(Address),
    /// The error's source does not know this option type.
    OptionNotSupported(u8),
    /// Another error type, and its information.
    Other(u8, Vec<u8>),
}

/// An Acknowledgement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ack {
    /// That of the Acknowledgement Request.
    pub id: u16,
    /// Who acknowledges.
    pub source: Address,
    /// Who asked.
    pub destination: Address,
}

/// An option that RFC 4728 does not define.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unknown {
    /// Its Option Type.
    pub code: u8,
    /// What follows its length.
    pub data: Vec<u8>,
}

/// What a node does with an option that it does not know (6.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// Passes it on.
    Ignore,
    /// Takes it out.
    Remove,
    /// Sets the first bit of its data.
    Mark,
    /// Drops the packet.
    Drop,
}

impl Unknown {
    /// What its type asks of a node that does not know it.
    pub fn treatment(&self) -> Treatment {
        match self.code & 0x60 {
            0x00 => Treatment::Ignore,
            0x20 => Treatment::Remove,
            0x40 => Treatment::Mark,
            _ => Treatment::Drop,
        }
    }

    /// Whether such a node also returns a Route Error.
    pub fn wants_error(&self) -> bool {
        self.code & 0x80 != 0
    }
}

impl DsrOption {
    /// Its name in traces and counters.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Request(_) => "Request",
            Self::Reply(_) => "Reply",
            Self::Error(_) => "Error",
            Self::AckRequest(_) => "AckRequest",
            Self::Ack(_) => "Ack",
            Self::SourceRoute(_) => "SourceRoute",
            Self::Unknown(_) => "Unknown",
        }
    }

    pub(super) fn code(&self) -> u8 {
        match self {
            Self::Request(_) => REQUEST,
            Self::Reply(_) => REPLY,
            Self::Error(_) => ERROR,
            Self::AckRequest(_) => ACK_REQUEST,
            Self::Ack(_) => ACK,
            Self::SourceRoute(_) => SOURCE_ROUTE,
            Self::Unknown(unknown) => unknown.code,
        }
    }

    /// Whether a header may hold only one of its type.
    pub(super) fn is_single(&self) -> bool {
        matches!(self.code(), REQUEST | ACK_REQUEST | SOURCE_ROUTE)
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.extend([self.code(), 0]);
        let start = out.len();
        match self {
            Self::Request(request) => {
                out.put_u16(request.id);
                put_address(out, request.target);
                put_addresses(out, &request.record);
            }
            Self::Reply(reply) => {
                out.put_u8(u8::from(reply.last_hop_external) << 7);
                put_addresses(out, &reply.route);
            }
            Self::Error(error) => error.write(out),
            Self::AckRequest(id) => out.put_u16(*id),
            Self::Ack(ack) => {
                out.put_u16(ack.id);
                put_addresses(out, &[ack.source, ack.destination]);
            }
            Self::SourceRoute(route) => route.write(out),
            Self::Unknown(unknown) => out.extend(&unknown.data),
        }
        out[start - 1] = u8::try_from(out.len() - start).expect("an option fits in 255 bytes");
    }

    pub(super) fn read(code: u8, data: &[u8]) -> Result<Self, WireError> {
        let reader = &mut Reader::new(data);
        let option = match code {
            REQUEST => Self::Request(Request {
                id: reader.u16()?,
                target: reader.address()?,
                record: read_addresses(reader)?,
            }),
            REPLY => Self::Reply(Reply {
                last_hop_external: reader.u8()? & 0x80 != 0,
                route: read_addresses(reader)?,
            }),
            ERROR => return RouteError::read(reader).map(Self::Error),
            ACK_REQUEST => Self::AckRequest(reader.u16()?),
            ACK => Self::Ack(Ack {
                id: reader.u16()?,
                source: reader.node_address()?,
                destination: reader.node_address()?,
            }),
            SOURCE_ROUTE => Self::SourceRoute(SourceRoute::read(reader)?),
            _ => {
                let data = data.to_vec();
                return Ok(Self::Unknown(Unknown { code, data }));
            }
        };
        reader.finish().map(|()| option)
    }
}

impl RouteError {
    fn write(&self, out: &mut Vec<u8>) {
        let (code, information) = match &self.fault {
            Fault::NodeUnreachable(node) => (NODE_UNREACHABLE, &node.octets()[..]),
            Fault::OptionNotSupported(code) => (OPTION_NOT_SUPPORTED, &[*code][..]),
            Fault::Other(code, information) => (*code, &information[..]),
        };
        out.extend([code, self.salvage]);
        put_addresses(out, &[self.source, self.destination]);
        out.extend(information);
    }

    /// Bytes after the information are extensions (6.4), and none is defined.
    fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        let code = reader.u8()?;
        Ok(Self {
            salvage: reader.u8()? & 0xf,
            source: reader.node_address()?,
            destination: reader.node_address()?,
            fault: match code {
                NODE_UNREACHABLE => Fault::NodeUnreachable(reader.node_address()?),
                OPTION_NOT_SUPPORTED => Fault::OptionNotSupported(reader.u8()?),
                _ => Fault::Other(code, reader.bytes(reader.remaining())?.to_vec()),
            },
        })
    }
}
