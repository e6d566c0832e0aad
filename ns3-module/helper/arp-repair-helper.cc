// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/arp-repair-helper.h"

#include "ns3/abort.h"
#include "ns3/node-list.h"

namespace ns3
{

void
ArpRepairHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

Ptr<ArpRepair>
ArpRepairHelper::Install(Ptr<Node> node) const
{
    NS_ABORT_MSG_UNLESS(node->GetObject<Ipv4L3Protocol>(),
                        "ArpRepairHelper: node "
                            << node->GetId() << " has no IPv4; install the internet stack first");
    if (!node->GetObject<ArpRepair>())
    {
        node->AggregateObject(m_factory.Create());
    }
    return node->GetObject<ArpRepair>();
}

void
ArpRepairHelper::Install(const NodeContainer& nodes) const
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        Install(*node);
    }
}

void
ArpRepairHelper::InstallAll() const
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        if ((*node)->GetObject<Ipv4L3Protocol>())
        {
            Install(*node);
        }
    }
}

} // namespace ns3
