// SPDX-License-Identifier: GPL-2.0-only

#ifndef PROMOTION_ROUTING_PROTOCOL_H
#define PROMOTION_ROUTING_PROTOCOL_H

#include "ns3/adaptive-manet-routing-protocol.h"

namespace ns3::promotion
{

/// AODV in which busy nodes promote themselves to route servers.
class RoutingProtocol : public manet::RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();

    RoutingProtocol();
};

} // namespace ns3::promotion

#endif
