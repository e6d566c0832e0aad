// SPDX-License-Identifier: GPL-2.0-only

#include "radio/topology.h"

#include "ns3/node-list.h"
#include "ns3/simulator.h"

using namespace ns3;

namespace compare
{

Topology::Topology(const Radios& radios, bool nodesMove)
    : m_changes(nodesMove),
      m_links(radios, nodesMove)
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        m_movements.emplace_back(PeekPointer((*node)->GetObject<MobilityModel>()),
                                 Presence(**node));
        m_changes |= MayBeAbsent(**node);
    }
}

std::optional<uint32_t>
Topology::NextHop(uint32_t from, uint32_t to)
{
    Refresh();
    return m_links.NextHop(from, to);
}

bool
Topology::AreConnected(uint32_t one, uint32_t other)
{
    Refresh();
    return m_links.AreConnected(one, other);
}

void
Topology::Invalidate()
{
    m_staleAt = m_changes ? Time() : m_staleAt;
}

void
Topology::Refresh()
{
    if (Simulator::Now() < m_staleAt)
    {
        return;
    }
    m_staleAt = m_changes ? Simulator::Now() + MilliSeconds(REFRESH_MS) : Time::Max();
    Places places;
    places.reserve(m_movements.size());
    for (const auto& [movement, presence] : m_movements)
    {
        places.push_back(presence.IsAbsent() ? std::nullopt
                                             : std::optional(movement->GetPosition()));
    }
    m_links.Find(places);
}

} // namespace compare
