// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_DATAGRAM_H
#define ADAPTIVE_MANET_DATAGRAM_H

#include "bridge.h"

#include "ns3/ipv4-header.h"
#include "ns3/packet.h"

#include <optional>
#include <vector>

namespace ns3::manet
{

/// The protocol number of an IP packet within another (RFC 2003).
constexpr uint8_t IP_IN_IP = 4;

/// An IP packet with its header apart.
struct Datagram
{
    Ipv4Header header;
    Ptr<Packet> payload;

    /// Splits a packet from a device, unless IP would refuse it.
    static std::optional<Datagram> Parse(const Ptr<const Packet>& packet);

    /// The header's fields as Rust takes them.
    ffi::Header Fields() const;

    /// Whether this is a part of a larger datagram.
    bool IsFragment() const;

    /// The source and destination ports, if a UDP or TCP header starts the payload.
    std::optional<std::pair<uint16_t, uint16_t>> Ports() const;
};

/// A packet's content.
std::vector<uint8_t> BytesOf(const Packet& packet);

} // namespace ns3::manet

#endif
