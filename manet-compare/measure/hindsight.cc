// SPDX-License-Identifier: GPL-2.0-only

#include "measure/hindsight.h"

#include <algorithm>

using namespace ns3;

namespace compare
{

Hindsight::Hindsight(const Ledger& ledger, const Tracks& tracks, const Radios& radios)
    : m_ledger(ledger),
      m_tracks(tracks),
      m_radios(radios),
      m_step(MilliSeconds(Topology::REFRESH_MS)),
      m_links(radios, false)
{
}

bool
Hindsight::WereConnected(uint32_t one, uint32_t other, int64_t step, Tracks::Deaths deaths)
{
    step = m_tracks.AreStill() ? 0 : step;
    deaths = m_tracks.HasDeaths() ? deaths : Tracks::Deaths::IGNORE;
    const std::vector<uint32_t>*& parts = m_partsAt[{step, deaths}];
    if (parts == nullptr)
    {
        m_links.Find(m_tracks.PlacesAt(m_step * step, deaths));
        parts = &*m_distinctParts.insert(m_links.Parts()).first;
    }
    return (*parts)[one] == (*parts)[other];
}

std::optional<bool>
Hindsight::HadPath(uint32_t flow, const Time& time)
{
    if (!m_radios.HasReach())
    {
        return std::nullopt;
    }
    const Flow& plan = m_ledger.Flows()[flow];
    return WereConnected(plan.source, plan.destination, Div(time, m_step), Tracks::Deaths::IGNORE);
}

std::optional<bool>
Hindsight::WasInReach(const Journey& journey) const
{
    if (!journey.nextHop || !journey.end || !m_radios.HasReach())
    {
        return std::nullopt;
    }
    return m_tracks.WereInReach({journey.lastNode, *journey.nextHop}, *journey.end, m_radios);
}

Hindsight::Parts
Hindsight::PartsOf(const Delay& delay)
{
    Time apart;
    for (const auto& [from, until, node, destination] : delay.holds)
    {
        for (int64_t step = Div(from, m_step); m_radios.HasReach() && m_step * step < until; ++step)
        {
            if (!WereConnected(node, destination, step, Tracks::Deaths::COUNT))
            {
                apart += Min(until, m_step * (step + 1)) - Max(from, m_step * step);
            }
        }
    }
    const auto inMs = [](const Time& time) {
        return static_cast<double>(time.GetNanoSeconds()) / 1e6;
    };
    Parts parts{{"partitioned", inMs(apart)}};
    for (size_t stage = 0; stage < STAGE_NAMES.size(); ++stage)
    {
        const bool isRouting = static_cast<Stage>(stage) == Stage::ROUTING;
        parts.emplace_back(STAGE_NAMES[stage],
                           inMs(delay.parts[stage] - (isRouting ? apart : Time())));
    }
    return parts;
}

Json
Hindsight::PathShare()
{
    double all = 0;
    double withPath = 0;
    const auto count = [&](uint32_t flow, const Time& time) {
        ++all;
        withPath += HadPath(flow, time).value_or(false) ? 1 : 0;
    };
    for (const Datagram& datagram : m_ledger.Datagrams())
    {
        if (!m_ledger.Flows()[datagram.flow].IsBulk())
        {
            count(datagram.flow, datagram.sent);
        }
    }
    for (const auto& [time, flow] : m_ledger.BulkSeconds())
    {
        count(flow, time);
    }
    return m_radios.HasReach() ? Json(withPath / all) : Json();
}

Json
Hindsight::Losses() const
{
    std::map<std::tuple<uint32_t, uint32_t, std::string, std::optional<bool>>, uint64_t> counts;
    for (uint32_t number = 0; number < m_ledger.Datagrams().size(); ++number)
    {
        if (const Datagram& datagram = m_ledger.Datagrams()[number]; !datagram.delay)
        {
            const Journey journey = m_ledger.JourneyOf(number);
            ++counts[{datagram.flow, journey.lastNode, datagram.LossCause(), WasInReach(journey)}];
        }
    }
    std::vector<Json> rows;
    for (const auto& [key, count] : counts)
    {
        const auto& [flow, node, cause, wasInReach] = key;
        rows.push_back(Json::Array({flow, node, cause, wasInReach, count}));
    }
    return Json::Array(rows);
}

Json::Members
Hindsight::Results()
{
    const auto& datagrams = m_ledger.Datagrams();
    const auto delivered =
        std::count_if(datagrams.begin(), datagrams.end(), [](const Datagram& datagram) {
            return datagram.delay.has_value();
        });
    Json::Members means;
    for (const auto& [name, sum] : PartsOf(m_ledger.TotalDelay()))
    {
        means.emplace_back(name, sum / static_cast<double>(delivered));
    }
    return {{"path_share", PathShare()},
            {"losses", Losses()},
            {"delay_parts_ms", Json::Object(means)}};
}

} // namespace compare
