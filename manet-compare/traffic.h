// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_TRAFFIC_H
#define MANET_COMPARE_TRAFFIC_H

#include "ledger.h"
#include "plan.h"
#include "world.h"

#include "ns3/socket.h"

namespace compare
{

/// The applications: it sends the planned flows and receives them.
class Traffic
{
  public:
    Traffic(const Options& options, const World& world, Ledger& ledger);

    const std::vector<Flow>& Flows() const;

  private:
    void Send(size_t flow, uint32_t sequence);
    void Receive(ns3::Ptr<ns3::Socket> socket);

    Ledger& m_ledger;
    std::vector<Flow> m_flows;
    std::vector<ns3::Ptr<ns3::Socket>> m_senders; ///< One for each node
};

} // namespace compare

#endif
