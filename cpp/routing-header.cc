// SPDX-License-Identifier: GPL-2.0-only

#include "routing-header.h"

#include "ns3/header.h"
#include "ns3/node.h"

#include <array>

namespace ns3::manet
{
namespace
{

constexpr uint32_t FIXED_PART = 4;
constexpr uint32_t FRAGMENT_UNIT = 8;

/// The bytes as an ns-3 header, so that a packet keeps its identity and its tags.
class RoutingHeader : public Header
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::manet::RoutingHeader")
                                      .SetParent<Header>()
                                      .SetGroupName("AdaptiveManet")
                                      .AddConstructor<RoutingHeader>();
        return tid;
    }

    RoutingHeader() = default;

    explicit RoutingHeader(std::vector<uint8_t> bytes)
        : m_bytes(std::move(bytes))
    {
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return m_bytes.size();
    }

    void Serialize(Buffer::Iterator start) const override
    {
        start.Write(m_bytes.data(), m_bytes.size());
    }

    uint32_t Deserialize(Buffer::Iterator start) override
    {
        Buffer::Iterator length = start;
        length.Next(2);
        m_bytes.resize(FIXED_PART + length.ReadNtohU16());
        start.Read(m_bytes.data(), m_bytes.size());
        return m_bytes.size();
    }

    void Print(std::ostream& os) const override
    {
        os << m_bytes.size() << " bytes";
    }

  private:
    std::vector<uint8_t> m_bytes;
};

Datagram
Prepend(Ipv4Header header, const Ptr<Packet>& payload, const std::vector<uint8_t>& routingHeader)
{
    payload->AddHeader(RoutingHeader(routingHeader));
    header.SetProtocol(ROUTING_HEADER_PROTOCOL);
    header.SetPayloadSize(payload->GetSize());
    header.SetFragmentOffset(0);
    header.SetLastFragment();
    return {header, payload};
}

/// The bytes of a datagram from an offset on, as a fragment with its IP header.
Ptr<Packet>
FragmentOf(const Datagram& whole, uint32_t offset, uint32_t size)
{
    Ipv4Header header = whole.header;
    header.SetFragmentOffset(whole.header.GetFragmentOffset() + offset);
    header.SetPayloadSize(size);
    if (offset + size < whole.payload->GetSize())
    {
        header.SetMoreFragments();
    }
    if (Node::ChecksumEnabled())
    {
        header.EnableChecksum();
    }
    const Ptr<Packet> fragment = whole.payload->CreateFragment(offset, size);
    fragment->AddHeader(header);
    return fragment;
}

} // namespace

std::vector<Datagram>
Wrap(const Datagram& plain, std::vector<uint8_t> routingHeader, uint32_t mtu)
{
    const uint32_t ipHeader = plain.header.GetSerializedSize();
    const uint32_t size = plain.payload->GetSize();
    if (!plain.IsFragment() && ipHeader + routingHeader.size() + size <= mtu)
    {
        return {Prepend(plain.header, plain.payload->Copy(), routingHeader)};
    }

    const uint32_t overhead = 2 * ipHeader + static_cast<uint32_t>(routingHeader.size());
    std::vector<Datagram> packets;
    if (overhead + FRAGMENT_UNIT <= mtu)
    {
        const uint32_t room = (mtu - overhead) / FRAGMENT_UNIT * FRAGMENT_UNIT;
        routingHeader.at(0) = IP_IN_IP;
        for (uint32_t offset = 0; offset < size; offset += room)
        {
            const Ptr<Packet> fragment = FragmentOf(plain, offset, std::min(room, size - offset));
            packets.push_back(Prepend(plain.header, fragment, routingHeader));
        }
    }
    return packets;
}

Unwrapped
Unwrap(const Datagram& wrapped)
{
    Unwrapped result{{wrapped.header, wrapped.payload->Copy()}, {}};
    Datagram& plain = result.plain;
    std::array<uint8_t, FIXED_PART> fixed{};
    plain.payload->CopyData(fixed.data(), fixed.size());
    const uint32_t length = FIXED_PART + (fixed[2] << 8 | fixed[3]);
    if (fixed[0] == NO_NEXT_HEADER || length > plain.payload->GetSize() || wrapped.IsFragment())
    {
        plain.header.SetProtocol(NO_NEXT_HEADER);
        result.routingHeader = BytesOf(*plain.payload);
        return result;
    }

    result.routingHeader = BytesOf(*plain.payload->CreateFragment(0, length));
    plain.payload->RemoveAtStart(length);
    plain.header.SetProtocol(fixed[0]);
    plain.header.SetPayloadSize(plain.payload->GetSize());
    const auto inner = fixed[0] == IP_IN_IP ? Datagram::Parse(plain.payload) : std::nullopt;
    if (inner && inner->IsFragment() && inner->header.GetSource() == plain.header.GetSource() &&
        inner->header.GetDestination() == plain.header.GetDestination())
    {
        plain = *inner;
        plain.header.SetTtl(wrapped.header.GetTtl());
        result.routingHeader[0] = plain.header.GetProtocol();
    }
    return result;
}

} // namespace ns3::manet
