//! DSR, the Dynamic Source Routing protocol. Section numbers in comments are those of RFC 4728.

pub mod wire;
