// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/adaptive-manet-helper.h"

#include "ns3/abort.h"
#include "ns3/ipv4.h"

namespace ns3
{

AdaptiveManetHelper::AdaptiveManetHelper(const std::string& typeId)
{
    TypeId tid;
    NS_ABORT_MSG_UNLESS(TypeId::LookupByNameFailSafe(typeId, &tid) &&
                            tid.IsChildOf(manet::RoutingProtocol::GetTypeId()),
                        typeId << " is not an adaptive-manet protocol");
    m_factory.SetTypeId(tid);
}

AdaptiveManetHelper*
AdaptiveManetHelper::Copy() const
{
    return new AdaptiveManetHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
AdaptiveManetHelper::Create(Ptr<Node> node) const
{
    const auto protocol = m_factory.Create<manet::RoutingProtocol>();
    if (const auto excluded = m_exclusions.find(node->GetId()); excluded != m_exclusions.end())
    {
        for (const uint32_t interface : excluded->second)
        {
            protocol->ExcludeInterface(interface);
        }
    }
    node->AggregateObject(protocol);
    return protocol;
}

void
AdaptiveManetHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

void
AdaptiveManetHelper::ExcludeInterface(Ptr<Node> node, uint32_t interface)
{
    m_exclusions[node->GetId()].insert(interface);
}

int64_t
AdaptiveManetHelper::AssignStreams(const NodeContainer& nodes, int64_t stream) const
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto protocol = Find(*node);
        if (protocol && protocol->GetInstanceTypeId() == m_factory.GetTypeId())
        {
            used += protocol->AssignStreams(stream + used);
        }
    }
    return used;
}

Ptr<manet::RoutingProtocol>
AdaptiveManetHelper::Find(Ptr<Node> node)
{
    const auto ipv4 = node->GetObject<Ipv4>();
    return ipv4 ? GetRouting<manet::RoutingProtocol>(ipv4->GetRoutingProtocol()) : nullptr;
}

void
AdaptiveManetHelper::AddGateway(Ptr<Node> node, Ipv4Address network, Ipv4Mask mask)
{
    const auto protocol = Find(node);
    NS_ABORT_MSG_UNLESS(protocol,
                        "AddGateway: node " << node->GetId() << " runs no adaptive-manet protocol; "
                                            << "install the internet stack first");
    protocol->AddHostNetworkAssociation(network, mask);
}

} // namespace ns3
