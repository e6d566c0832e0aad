// SPDX-License-Identifier: GPL-2.0-only

#include "measure/tracks.h"

#include "ns3-module/model/internal/listen.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

using namespace ns3;

namespace compare
{

Tracks::Tracks(const NodeContainer& nodes)
    : m_nodes(nodes),
      m_tracks(nodes.GetN())
{
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const auto movement = nodes.Get(node)->GetObject<MobilityModel>();
        manet::Listen<Ptr<const MobilityModel>>(
            movement,
            "CourseChange",
            [this, node](const auto& model) { NoteTurn(node, *model); });
        NoteTurn(node, *movement);
    }
}

void
Tracks::NoteTurn(uint32_t node, const MobilityModel& movement)
{
    const Vector place = movement.GetPosition();
    // Some models choose their first place only when the run starts.
    if (Simulator::Now().IsZero())
    {
        m_tracks[node].points.clear();
    }
    m_tracks[node].points.push_back({Simulator::Now(), place});
}

void
Tracks::Close(const Energy& energy)
{
    const std::vector<Energy::Account> accounts = energy.Accounts();
    for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
    {
        auto& [points, absences, death] = m_tracks[node];
        Vector last = m_nodes.Get(node)->GetObject<MobilityModel>()->GetPosition();
        // The last digits of a place between turns depend on when the protocol asked for it.
        for (const auto axis : {&Vector::x, &Vector::y, &Vector::z})
        {
            if (last.*axis != points.back().place.*axis)
            {
                last.*axis = std::round(last.*axis * 1e6) / 1e6;
            }
        }
        points.push_back({Simulator::Now(), last});
        absences = AbsencesOf(*m_nodes.Get(node));
        if (std::isfinite(accounts[node].death))
        {
            death = Seconds(accounts[node].death);
            m_hasDeaths = true;
        }
        const auto isThere = [&last](const Point& point) { return point.place == last; };
        m_areStill &=
            absences.empty() && !death && std::all_of(points.begin(), points.end(), isThere);
    }
}

const std::vector<Tracks::OfNode>&
Tracks::All() const
{
    return m_tracks;
}

std::optional<Vector>
Tracks::PlaceOf(uint32_t node, const Time& time, Deaths deaths) const
{
    const auto& [points, absences, death] = m_tracks[node];
    const auto covers = [&time](const auto& span) {
        return span.first <= time && time < span.second;
    };
    if ((deaths == Deaths::COUNT && death && *death <= time) ||
        std::any_of(absences.begin(), absences.end(), covers))
    {
        return std::nullopt;
    }
    const auto next =
        std::partition_point(points.begin(), points.end(), [&time](const Point& point) {
            return point.at <= time;
        });
    const auto& [since, from] = *std::prev(next);
    if (next == points.end())
    {
        return from;
    }
    const auto gone = static_cast<double>((time - since).GetTimeStep());
    const auto whole = static_cast<double>((next->at - since).GetTimeStep());
    const Vector leg = next->place - from;
    return from + Vector(leg.x * gone / whole, leg.y * gone / whole, leg.z * gone / whole);
}

Places
Tracks::PlacesAt(const Time& time, Deaths deaths) const
{
    Places places(m_tracks.size());
    for (uint32_t node = 0; node < places.size(); ++node)
    {
        places[node] = PlaceOf(node, time, deaths);
    }
    return places;
}

bool
Tracks::WereInReach(std::pair<uint32_t, uint32_t> nodes,
                    const Time& time,
                    const Radios& radios) const
{
    const auto from = PlaceOf(nodes.first, time, Deaths::COUNT);
    const auto to = PlaceOf(nodes.second, time, Deaths::COUNT);
    return from && to && radios.Margin(nodes, *from, *to) >= 0;
}

bool
Tracks::AreStill() const
{
    return m_areStill;
}

bool
Tracks::HasDeaths() const
{
    return m_hasDeaths;
}

} // namespace compare
