// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_BROADCAST_FLOODING_H
#define ADAPTIVE_MANET_BROADCAST_FLOODING_H

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/random-variable-stream.h"

#include <deque>
#include <set>
#include <tuple>

namespace ns3::manet
{

/// Relays each subnet broadcast once, and keeps its later copies from the node's sockets.
class BroadcastFlooding
{
  public:
    /// \param ipv4 the node's IP
    /// \param random draws the wait before a packet is relayed
    /// \param routingPorts the UDP ports of messages that their protocols relay themselves
    BroadcastFlooding(const Ptr<Ipv4L3Protocol>& ipv4,
                      const Ptr<UniformRandomVariable>& random,
                      std::set<uint16_t> routingPorts);
    ~BroadcastFlooding();
    BroadcastFlooding(const BroadcastFlooding&) = delete;
    BroadcastFlooding& operator=(const BroadcastFlooding&) = delete;

    /// \param relays false to leave relaying to other nodes. Copies are still kept out.
    void SetRelaying(bool relays);

  private:
    /// Source, destination, protocol, identification and fragment offset.
    using Name = std::tuple<Ipv4Address, Ipv4Address, uint8_t, uint16_t, uint16_t>;

    void OnRx(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface);
    /// Remembers a packet, and says whether it is new.
    bool Remember(const Ipv4Header& header);
    void Relay(Ipv4Header header, const Ptr<Packet>& payload, uint32_t interface);

    Ptr<Ipv4L3Protocol> m_ipv4;
    Ptr<UniformRandomVariable> m_random;
    std::set<uint16_t> m_routingPorts;
    bool m_relays{true};
    std::set<Name> m_seen;
    std::deque<std::pair<Time, Name>> m_arrivals; ///< Of m_seen, oldest first
};

} // namespace ns3::manet

#endif
