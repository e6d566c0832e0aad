// SPDX-License-Identifier: GPL-2.0-only

#include "address-prober.h"

#include "ns3/arp-header.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface-address.h"
#include "ns3/ipv4-interface.h"
#include "ns3/node.h"

#include <utility>

namespace ns3::manet
{

AddressProber::AddressProber(const Ptr<ArpCache>& cache, AnswerHandler onAnswer)
    : m_cache(cache),
      m_device(cache->GetDevice()),
      m_onAnswer(std::move(onAnswer))
{
    m_device->GetNode()->RegisterProtocolHandler(MakeCallback(&AddressProber::OnArp, this),
                                                 ArpL3Protocol::PROT_NUMBER,
                                                 m_device);
}

AddressProber::~AddressProber()
{
    if (const Ptr<Node> node = m_device->GetNode())
    {
        node->UnregisterProtocolHandler(MakeCallback(&AddressProber::OnArp, this));
    }
}

void
AddressProber::Probe(Ipv4Address neighbour, const Address& linkAddress)
{
    const Ptr<Ipv4Interface> interface = m_cache->GetInterface();
    if (interface->GetNAddresses() == 0)
    {
        return;
    }
    ArpHeader request;
    request.SetRequest(m_device->GetAddress(),
                       interface->GetAddress(0).GetLocal(),
                       linkAddress,
                       neighbour);
    const auto packet = Create<Packet>();
    packet->AddHeader(request);
    m_device->Send(packet, linkAddress, ArpL3Protocol::PROT_NUMBER);
}

void
AddressProber::OnArp(Ptr<NetDevice> /* device */,
                     Ptr<const Packet> packet,
                     uint16_t /* protocol */,
                     const Address& from,
                     const Address& /* to */,
                     NetDevice::PacketType /* type */)
{
    ArpHeader header;
    if (packet->PeekHeader(header) != 0 && header.IsReply())
    {
        m_onAnswer(header.GetSourceIpv4Address(), from);
    }
}

} // namespace ns3::manet
