// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/promotion-routing-protocol.h"

namespace ns3::promotion
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static const TypeId tid = Declare("promotion").AddConstructor<RoutingProtocol>();
    return tid;
}

RoutingProtocol::RoutingProtocol()
    : manet::RoutingProtocol("promotion")
{
}

} // namespace ns3::promotion
