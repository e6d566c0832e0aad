// SPDX-License-Identifier: GPL-2.0-only

#ifndef CSR_ROUTING_PROTOCOL_H
#define CSR_ROUTING_PROTOCOL_H

#include "ns3/adaptive-manet-routing-protocol.h"

namespace ns3::csr
{

/// CSR: DSR that grows cells and a route server where the network is dense and stable.
class RoutingProtocol : public manet::RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();

    RoutingProtocol();
};

} // namespace ns3::csr

#endif
