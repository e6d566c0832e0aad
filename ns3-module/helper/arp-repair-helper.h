// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_ARP_REPAIR_HELPER_H
#define ADAPTIVE_MANET_ARP_REPAIR_HELPER_H

#include "ns3/arp-repair.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

namespace ns3
{

/// Installs ArpRepair, under any routing protocol. Call it after InternetStackHelper::Install.
class ArpRepairHelper
{
  public:
    /**
     * Sets an attribute of the repairs made from now on.
     * \param name the attribute
     * \param value its value
     */
    void Set(const std::string& name, const AttributeValue& value);

    /**
     * Repairs ARP on all of a node's interfaces, present and future.
     * \param node a node with IPv4. If it has the repair already, it keeps that
     * \return the node's repair
     */
    Ptr<ArpRepair> Install(Ptr<Node> node) const;

    /// \param nodes nodes with IPv4
    void Install(const NodeContainer& nodes) const;

    /// Installs it on every node that has IPv4.
    void InstallAll() const;

  private:
    ObjectFactory m_factory{"ns3::ArpRepair"}; ///< Makes the repairs
};

} // namespace ns3

#endif
