// SPDX-License-Identifier: GPL-2.0-only

#include "measure/breaks.h"

#include "measure/stamp.h"
#include "radio/absence.h"

#include "ns3/mobility-model.h"

#include <utility>

using namespace ns3;

namespace compare
{

Breaks::Breaks(const World& world)
    : m_world(world),
      m_nodeAt(world.radios.NodesByAddress())
{
    for (uint32_t node = 0; node < world.nodes.GetN(); ++node)
    {
        Watch(node);
    }
}

void
Breaks::Watch(uint32_t node)
{
    const auto linkOfData = [this, node](Mac48Address receiver, const Packet& packet) {
        return ContentsOf(packet) ? EndsOf(node, receiver) : std::nullopt;
    };
    m_world.radios.OnAttempt(node, [this, node](Mac48Address receiver) {
        if (const auto ends = EndsOf(node, receiver))
        {
            OnAttempt(*ends);
        }
    });
    m_world.radios.OnAcknowledgement(
        node,
        [this, linkOfData](Mac48Address receiver, const Packet& packet) {
            if (const auto ends = linkOfData(receiver, packet))
            {
                Link& link = m_links[*ends];
                link.hasFailed = link.isBroken = false;
            }
        });
    m_world.radios.OnLoss(
        node,
        [this, linkOfData](Radios::Loss loss, Mac48Address receiver, const Packet& packet) {
            const auto ends = linkOfData(receiver, packet);
            if (ends && loss == Radios::Loss::UNANSWERED)
            {
                OnFailure(*ends);
            }
        });
}

std::optional<Breaks::Ends>
Breaks::EndsOf(uint32_t node, Mac48Address receiver) const
{
    const auto found = m_nodeAt.find(receiver);
    return found == m_nodeAt.end() ? std::nullopt : std::optional(Ends(node, found->second));
}

/// The channel asks for the positions at this instant too. At any other, asking would round them,
/// and so change the run.
void
Breaks::OnAttempt(Ends ends)
{
    if (const auto link = m_links.find(ends); link != m_links.end())
    {
        const NodeContainer& nodes = m_world.nodes;
        link->second.from = nodes.Get(ends.first)->GetObject<MobilityModel>()->GetPosition();
        link->second.to = nodes.Get(ends.second)->GetObject<MobilityModel>()->GetPosition();
    }
}

void
Breaks::OnFailure(Ends ends)
{
    const auto found = m_links.find(ends);
    // What a dead or absent node still hands to its radio goes nowhere.
    if (found == m_links.end() || IsAbsent(*m_world.nodes.Get(ends.first)))
    {
        return;
    }
    Link& link = found->second;
    m_failures += std::exchange(link.hasFailed, true) ? 0 : 1;
    if (m_world.radios.HasReach() && (IsAbsent(*m_world.nodes.Get(ends.second)) ||
                                      m_world.radios.Margin(ends, link.from, link.to) < 0))
    {
        m_breaks += std::exchange(link.isBroken, true) ? 0 : 1;
    }
}

Json::Members
Breaks::Results() const
{
    return {{"link_failures", m_failures},
            {"route_breaks", m_world.radios.HasReach() ? Json(m_breaks) : Json()}};
}

} // namespace compare
