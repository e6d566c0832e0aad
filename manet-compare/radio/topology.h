// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_TOPOLOGY_H
#define MANET_COMPARE_TOPOLOGY_H

#include "radio/absence.h"
#include "radio/links.h"

#include "ns3/mobility-model.h"
#include "ns3/nstime.h"

namespace compare
{

/// The true links, as they were at most REFRESH_MS ago. It needs radios with a reach.
class Topology
{
  public:
    static constexpr int REFRESH_MS = 250;

    Topology(const Radios& radios, bool nodesMove);

    /// On the cheapest path, if there is a path.
    std::optional<uint32_t> NextHop(uint32_t from, uint32_t to);

    bool AreConnected(uint32_t one, uint32_t other);

    /// Makes the next question find the links anew, if they can have changed.
    void Invalidate();

  private:
    void Refresh();

    bool m_changes;
    ns3::Time m_staleAt;
    /// Each node's, with its presence. Asking a node for either is slow.
    std::vector<std::pair<const ns3::MobilityModel*, Presence>> m_movements;
    Links m_links;
};

} // namespace compare

#endif
