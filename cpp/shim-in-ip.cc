// SPDX-License-Identifier: GPL-2.0-only

// Into Rust, from IP: its two questions, RouteOutput and RouteInput, and this node's own packets.

#include "bound-interface-tag.h"
#include "local-routes.h"
#include "shim.h"

namespace ns3::manet
{
namespace
{

constexpr uint32_t LOOPBACK = 0;

} // namespace

Ptr<Ipv4Route>
Shim::RouteOutput(const Ptr<Packet>& packet,
                  const Ipv4Header& header,
                  const Ptr<NetDevice>& boundTo)
{
    const Ipv4Address destination = header.GetDestination();
    if (!m_ipv4 || destination.IsMulticast() || destination.IsAny())
    {
        return nullptr;
    }
    if (IsOwnAddress(*m_ipv4, destination))
    {
        return DirectRoute(destination, destination, m_ipv4->GetNetDevice(LOOPBACK));
    }

    const auto interface = boundTo ? std::optional<uint32_t>(m_ipv4->GetInterfaceForDevice(boundTo))
                                   : InterfaceTowards(header);
    const auto address = interface ? UsableAddress(*interface) : std::nullopt;
    if (!address)
    {
        return nullptr;
    }
    if (destination.IsBroadcast() || IsSubnetBroadcast(*m_ipv4, *interface, destination))
    {
        return DirectRoute(address->GetLocal(), destination, m_ipv4->GetNetDevice(*interface));
    }

    // Here a packet has no transport header and no true ToS, and may never be sent. It comes back
    // whole through loopback, in the same instant, and can then wait for a route if it must.
    if (packet && boundTo)
    {
        BoundInterfaceTag tag;
        tag.interface = *interface;
        packet->ReplacePacketTag(tag);
    }
    // Ipv4ListRouting would refuse it on a node that relays nothing.
    m_ipv4->SetForwarding(LOOPBACK, true);
    const auto route =
        DirectRoute(address->GetLocal(), destination, m_ipv4->GetNetDevice(LOOPBACK));
    route->SetGateway(Ipv4Address::GetLoopback());
    return route;
}

bool
Shim::RouteInput(const Ptr<const Packet>& payload,
                 const Ipv4Header& header,
                 const Ptr<const NetDevice>& device,
                 const Ipv4RoutingProtocol::UnicastForwardCallback& forward,
                 const Ipv4RoutingProtocol::LocalDeliverCallback& deliver,
                 const Ipv4RoutingProtocol::ErrorCallback& error)
{
    const Ipv4Address destination = header.GetDestination();
    if (!m_ipv4 || destination.IsMulticast())
    {
        return false;
    }
    Start();
    m_ip = {forward, error};

    const uint32_t interface = m_ipv4->GetInterfaceForDevice(device);
    if (m_ipv4->IsDestinationAddress(destination, interface) ||
        (interface == LOOPBACK && IsOwnAddress(*m_ipv4, destination)))
    {
        // A packet with a routing header is delivered when Rust has read that header.
        if (!HasRoutingHeader(header) && !deliver.IsNull())
        {
            deliver(payload, header, interface);
        }
        return true;
    }
    if (interface == LOOPBACK)
    {
        Originate({header, payload->Copy()});
        return true;
    }
    if (ActiveInterface(interface) == nullptr ||
        (!HasRoutingHeader(header) && !InterfaceTowards(header)))
    {
        return false;
    }
    if (m_ipv4->IsForwarding(interface))
    {
        m_transitUid = payload->GetUid();
    }
    else
    {
        Drop({{header, payload->Copy()}, Origin::TRANSIT, interface}, "forwarding_disabled");
    }
    return true;
}

std::optional<uint32_t>
Shim::InterfaceTowards(const Ipv4Header& header) const
{
    if (const auto onLink = InterfaceOnSubnetOf(*m_ipv4, header.GetDestination()))
    {
        return UsableAddress(*onLink) ? onLink : std::nullopt;
    }
    for (uint32_t interface = 0; interface < m_ipv4->GetNInterfaces(); ++interface)
    {
        if (const auto address = UsableAddress(interface))
        {
            // With a /32 address every destination is outside our subnets.
            const bool ours = address->GetMask() == Ipv4Mask::GetOnes() ||
                              !OthersHaveRoute(*m_ipv4, m_owner, header);
            return ours ? std::optional(interface) : std::nullopt;
        }
    }
    return std::nullopt;
}

void
Shim::Mark(Ipv4Address peer, uint16_t port, uint8_t tos, uint8_t mask)
{
    m_marks.insert({peer, {port, tos, mask}});
}

void
Shim::Originate(Datagram datagram)
{
    Ipv4Header& header = datagram.header;
    const auto [first, last] = m_marks.equal_range(header.GetDestination());
    for (auto each = first; each != last; ++each)
    {
        const FlowMark& mark = each->second;
        const auto ports = datagram.Ports();
        if (mark.port == 0 || (ports && (ports->first == mark.port || ports->second == mark.port)))
        {
            header.SetTos((header.GetTos() & ~mark.mask) | mark.tos);
        }
    }

    BoundInterfaceTag bound;
    datagram.payload->RemovePacketTag(bound);
    const uint64_t id = Hold(datagram, Origin::LOCAL, LOOPBACK);
    const ffi::Summary summary{ffi::Content::Data, id, datagram.Fields(), {}};
    Run([&](ffi::Node& machine) { return machine.originate(Now(), summary, bound.interface); });
}

uint64_t
Shim::Hold(const Datagram& datagram, Origin origin, uint32_t interface)
{
    m_held.emplace(m_nextId, HeldPacket{datagram, origin, interface});
    return m_nextId++;
}

void
Shim::HideFromFlowMonitor(Ptr<const Packet> packet, Ptr<Ipv4> /* ipv4 */, uint32_t /* interface */)
{
    // Ipv4ListRouting delivers a packet for this node without asking us. IP then finds no handler
    // for its routing header, but FlowMonitor has counted it, header and all, and would ignore the
    // plain packet that follows. The traced packet is IP's own copy, so its tags can go.
    const auto datagram = Datagram::Parse(packet);
    if (datagram && HasRoutingHeader(datagram->header) &&
        IsOwnAddress(*m_ipv4, datagram->header.GetDestination()))
    {
        ConstCast<Packet>(packet)->RemoveAllByteTags();
    }
}

} // namespace ns3::manet
