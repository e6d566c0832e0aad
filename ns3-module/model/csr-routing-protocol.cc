// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/csr-routing-protocol.h"

namespace ns3::csr
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static const TypeId tid = Declare("csr").AddConstructor<RoutingProtocol>();
    return tid;
}

RoutingProtocol::RoutingProtocol()
    : manet::RoutingProtocol("csr")
{
}

} // namespace ns3::csr
