// SPDX-License-Identifier: GPL-2.0-only

// Which packets are the protocol's, which go to a gateway, and which are left to others.

#include "local-routes.h"
#include "shim.h"

#include "ns3/adaptive-manet-helper.h"
#include "ns3/node-list.h"

namespace ns3::manet
{
namespace
{

/// What runs on the interface with an address. An operator would configure this; a script has said
/// it.
enum class Host
{
    UNKNOWN,
    OURS,
    STOCK_AODV,
    PLAIN,
};

Host
HostAt(Ipv4Address address)
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        const auto ipv4 = (*node)->GetObject<Ipv4>();
        const int32_t interface = ipv4 ? ipv4->GetInterfaceForAddress(address) : -1;
        if (interface < 0)
        {
            continue;
        }
        if (const auto ours = AdaptiveManetHelper::Find(*node))
        {
            return Shim::Of(PeekPointer(ours)).Excludes(interface) ? Host::PLAIN : Host::OURS;
        }
        TypeId aodv;
        const bool runsAodv = TypeId::LookupByNameFailSafe(TypeNameOf("aodv"), &aodv) &&
                              (*node)->GetObject<Object>(aodv);
        return runsAodv ? Host::STOCK_AODV : Host::PLAIN;
    }
    return Host::UNKNOWN;
}

} // namespace

Shim::Way
Shim::WayFor(const Ipv4Header& header, bool isEntering) const
{
    const Ipv4Address destination = header.GetDestination();
    if (const auto onLink = InterfaceOnSubnetOf(*m_ipv4, destination))
    {
        if (UsableAddress(*onLink) &&
            (!IsMultiHomed(*m_ipv4) || HostAt(destination) != Host::PLAIN))
        {
            return {Way::PROTOCOL, *onLink};
        }
        return {RouteOfOthers(*m_ipv4, m_owner, header) ? Way::OTHERS : Way::DIRECT, *onLink};
    }

    const Ptr<Ipv4Route> other = RouteOfOthers(*m_ipv4, m_owner, header);
    const uint32_t othersInterface =
        other ? m_ipv4->GetInterfaceForDevice(other->GetOutputDevice()) : LOOPBACK;
    uint32_t first = 0;
    while (first < m_ipv4->GetNInterfaces() && !UsableAddress(first))
    {
        ++first;
    }
    if (first == m_ipv4->GetNInterfaces())
    {
        return {Way::OTHERS, othersInterface};
    }
    // With a /32 address every destination is outside our subnets.
    if (m_ipv4->GetAddress(first, 0).GetMask() == Ipv4Mask::GetOnes() &&
        HostAt(destination) != Host::PLAIN)
    {
        return {Way::PROTOCOL, first};
    }
    // A static route may name a gateway that is many hops away.
    const bool namesAGateway =
        other && UsableAddress(othersInterface) && HostAt(other->GetGateway()) == Host::OURS;
    if (other && !namesAGateway)
    {
        return {Way::OTHERS, othersInterface};
    }
    if (NextHop(destination).neighbour != 0 || destination.IsBroadcast())
    {
        return {Way::PROTOCOL, first};
    }
    if (!isEntering)
    {
        return other ? Way{Way::OTHERS, othersInterface} : Way{Way::PROTOCOL, first};
    }
    const auto ask = [&] { return (*m_machine)->gateway_for(Now(), destination.Get()); };
    if (const uint32_t announced = m_machine ? CallRust(m_protocol, ask) : 0)
    {
        const Ipv4Address gateway(announced);
        const auto onLink = InterfaceOnSubnetOf(*m_ipv4, gateway);
        return {Way::TUNNEL, onLink && UsableAddress(*onLink) ? *onLink : first, gateway};
    }
    return other && !IsOwnAddress(*m_ipv4, other->GetGateway())
               ? Way{Way::TUNNEL, othersInterface, other->GetGateway()}
               : Way{Way::PROTOCOL, first};
}

bool
Shim::ComesFromOutside(const Ipv4Header& header, uint32_t interface) const
{
    return !HasRoutingHeader(header) && IsMultiHomed(*m_ipv4) &&
           (ActiveInterface(interface) == nullptr || HostAt(header.GetSource()) == Host::PLAIN);
}

ffi::Link
Shim::NextHop(Ipv4Address destination) const
{
    const auto ask = [&] { return (*m_machine)->next_hop(Now(), destination.Get()); };
    return m_machine ? CallRust(m_protocol, ask) : ffi::Link{};
}

} // namespace ns3::manet
