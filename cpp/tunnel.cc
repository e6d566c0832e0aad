// SPDX-License-Identifier: GPL-2.0-only

#include "tunnel.h"

#include "ns3/ip-l4-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/node.h"

namespace ns3::manet
{
namespace
{

/// As a transport protocol, it gets packets that IP has reassembled.
class IpInIp : public IpL4Protocol
{
  public:
    IpInIp(const Ipv4L3Protocol& ipv4, TunnelEnd::Handler handler)
        : m_ipv4(ipv4),
          m_handler(std::move(handler))
    {
    }

    int GetProtocolNumber() const override
    {
        return IP_IN_IP;
    }

    RxStatus Receive(Ptr<Packet> payload,
                     const Ipv4Header& header,
                     Ptr<Ipv4Interface> from) override
    {
        Ipv4Header whole = header;
        whole.SetLastFragment();
        if (const auto inner = Decapsulate({whole, payload}))
        {
            m_handler(*inner, m_ipv4.GetInterfaceForDevice(from->GetDevice()));
        }
        return RX_OK;
    }

    RxStatus Receive(Ptr<Packet> /* payload */,
                     const Ipv6Header& /* header */,
                     Ptr<Ipv6Interface> /* from */) override
    {
        return RX_OK;
    }

    void SetDownTarget(DownTargetCallback /* target */) override
    {
    }

    void SetDownTarget6(DownTargetCallback6 /* target */) override
    {
    }

    DownTargetCallback GetDownTarget() const override
    {
        return {};
    }

    DownTargetCallback6 GetDownTarget6() const override
    {
        return {};
    }

  private:
    const Ipv4L3Protocol& m_ipv4;
    TunnelEnd::Handler m_handler;
};

} // namespace

Datagram
Encapsulate(const Datagram& inner, Ipv4Address source, Ipv4Address gateway, uint16_t id)
{
    Datagram outer{Ipv4Header(), inner.payload->Copy()};
    Ipv4Header header = inner.header;
    if (Node::ChecksumEnabled())
    {
        header.EnableChecksum();
    }
    outer.payload->AddHeader(header);
    outer.header.SetSource(source);
    outer.header.SetDestination(gateway);
    outer.header.SetProtocol(IP_IN_IP);
    outer.header.SetTtl(header.GetTtl());
    outer.header.SetTos(header.GetTos());
    outer.header.SetIdentification(id);
    outer.header.SetPayloadSize(outer.payload->GetSize());
    return outer;
}

std::optional<Datagram>
Decapsulate(const Datagram& outer)
{
    if (outer.header.GetProtocol() != IP_IN_IP || outer.IsFragment())
    {
        return std::nullopt;
    }
    auto inner = Datagram::Parse(outer.payload);
    // A tunnel within a tunnel to the same node could be nested thousands deep.
    if (!inner || inner->header.GetProtocol() == IP_IN_IP ||
        inner->header.GetDestination().IsMulticast() ||
        inner->header.GetDestination().IsBroadcast())
    {
        return std::nullopt;
    }
    inner->header.SetTtl(outer.header.GetTtl());
    return inner;
}

TunnelEnd::TunnelEnd(const Ptr<Ipv4L3Protocol>& ipv4, Handler handler)
    : m_ipv4(ipv4)
{
    if (!m_ipv4->GetProtocol(IP_IN_IP))
    {
        m_protocol = CreateObject<IpInIp>(*m_ipv4, std::move(handler));
        m_ipv4->Insert(m_protocol);
    }
}

TunnelEnd::~TunnelEnd()
{
    if (m_protocol && m_ipv4->GetProtocol(IP_IN_IP) == m_protocol)
    {
        m_ipv4->Remove(m_protocol);
    }
}

} // namespace ns3::manet
