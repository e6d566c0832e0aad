// SPDX-License-Identifier: GPL-2.0-only

// IP within IP (RFC 2003), by which a packet for an outside network reaches its gateway.

#ifndef ADAPTIVE_MANET_TUNNEL_H
#define ADAPTIVE_MANET_TUNNEL_H

#include "datagram.h"

#include "ns3/ipv4-l3-protocol.h"

#include <functional>

namespace ns3::manet
{

/// The packet within one from `source` to `gateway`, which takes over its TTL and ToS.
Datagram Encapsulate(const Datagram& inner, Ipv4Address source, Ipv4Address gateway, uint16_t id);

/// The unicast packet within, with the TTL that is left, if there is a whole one.
std::optional<Datagram> Decapsulate(const Datagram& outer);

/// Takes the packets that are tunnelled to this node, unless something else on the node does.
class TunnelEnd
{
  public:
    /// Takes the inner packet, and the interface that it came in by.
    using Handler = std::function<void(const Datagram&, uint32_t)>;

    TunnelEnd(const Ptr<Ipv4L3Protocol>& ipv4, Handler handler);
    ~TunnelEnd();
    TunnelEnd(const TunnelEnd&) = delete;
    TunnelEnd& operator=(const TunnelEnd&) = delete;

  private:
    Ptr<Ipv4L3Protocol> m_ipv4;
    Ptr<IpL4Protocol> m_protocol;
};

} // namespace ns3::manet

#endif
