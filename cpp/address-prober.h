// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_ADDRESS_PROBER_H
#define ADAPTIVE_MANET_ADDRESS_PROBER_H

#include "ns3/arp-cache.h"
#include "ns3/net-device.h"

#include <functional>

namespace ns3::manet
{

/// Asks a link address by a unicast ARP request whether it has an IP address (RFC 1122, 2.3.2.1).
/// Unlike ARP's own requests, this holds no packet back.
class AddressProber
{
  public:
    /// Takes the sender of any ARP reply.
    using AnswerHandler = std::function<void(Ipv4Address, const Address&)>;

    AddressProber(const Ptr<ArpCache>& cache, AnswerHandler onAnswer);
    ~AddressProber();
    AddressProber(const AddressProber&) = delete;
    AddressProber& operator=(const AddressProber&) = delete;

    void Probe(Ipv4Address neighbour, const Address& linkAddress);

  private:
    void OnArp(Ptr<NetDevice> device,
               Ptr<const Packet> packet,
               uint16_t protocol,
               const Address& from,
               const Address& to,
               NetDevice::PacketType type);

    Ptr<ArpCache> m_cache;
    Ptr<NetDevice> m_device;
    AnswerHandler m_onAnswer;
};

} // namespace ns3::manet

#endif
