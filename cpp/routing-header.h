// SPDX-License-Identifier: GPL-2.0-only

// Puts a protocol's routing header between IP and the payload, and takes it out again.

#ifndef ADAPTIVE_MANET_ROUTING_HEADER_H
#define ADAPTIVE_MANET_ROUTING_HEADER_H

#include "datagram.h"

namespace ns3::manet
{

/// The IP protocol of a packet with a routing header (RFC 4728, 6).
constexpr uint8_t ROUTING_HEADER_PROTOCOL = 48;

/// The next protocol of a routing header that nothing follows.
constexpr uint8_t NO_NEXT_HEADER = 59;

/// A packet, and the routing header that it came with.
struct Unwrapped
{
    /// The packet as it was before Wrap, with the TTL that it has now. If the routing header is
    /// cut short, its protocol is NO_NEXT_HEADER, so that the protocol counts a bad message.
    Datagram plain;
    std::vector<uint8_t> routingHeader;
};

/**
 * The packets that carry a datagram under a routing header, none of them above the MTU. Each
 * fragment gets its own copy of the header, inside an outer IP packet (RFC 4728, 8.5). There are
 * none if the header leaves no room for data.
 */
std::vector<Datagram> Wrap(const Datagram& plain, std::vector<uint8_t> routingHeader, uint32_t mtu);

/// Undoes Wrap for one packet of protocol ROUTING_HEADER_PROTOCOL.
Unwrapped Unwrap(const Datagram& wrapped);

} // namespace ns3::manet

#endif
