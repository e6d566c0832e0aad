// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/ira-routing-protocol.h"

namespace ns3::ira
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static const TypeId tid = Declare("ira").AddConstructor<RoutingProtocol>();
    return tid;
}

RoutingProtocol::RoutingProtocol()
    : manet::RoutingProtocol("ira")
{
}

} // namespace ns3::ira
