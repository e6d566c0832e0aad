// SPDX-License-Identifier: GPL-2.0-only

#include "measure/routes.h"

#include "base/bad-input.h"

#include "ns3/simulator.h"

#include <iostream>
#include <utility>

using namespace ns3;

namespace compare
{

std::vector<double>
TimesOfRoutes(const Options& options)
{
    const std::string rule = "--routesAt must be times from 0 to the run's end at " +
                             Json(options.End()).Text() + " s, with commas between, not \"" +
                             options.routesAt() + '"';
    std::set<double> times;
    for (const std::string& word : Split(options.routesAt(), ','))
    {
        const double time = NumberIn(word);
        Require(time >= 0 && time <= options.End(), rule);
        times.insert(time);
    }
    Require(!times.empty() || options.given.count("routesAt") == 0, rule);
    return {times.begin(), times.end()};
}

RouteWatch::RouteWatch(const Options& options,
                       const World& world,
                       std::vector<double> times,
                       Sink sink)
    : m_options(options),
      m_world(world),
      m_times(std::move(times)),
      m_sink(std::move(sink))
{
    if (options.protocol() == "oracle")
    {
        return;
    }
    for (const double time : m_times)
    {
        Simulator::Schedule(Seconds(time), [this, time] {
            ++m_events;
            for (uint32_t node = 0; node < m_world.nodes.GetN(); ++node)
            {
                m_sink(time, node, TableOf(*m_world.nodes.Get(node)));
            }
        });
    }
}

void
RouteWatch::Finish(const Tracks& tracks) const
{
    if (m_options.protocol() != "oracle")
    {
        return;
    }
    Links links(m_world.radios, m_options.NodesMove());
    for (const double time : m_times)
    {
        links.Find(tracks.PlacesAt(Seconds(time), Tracks::Deaths::COUNT));
        for (uint32_t node = 0; node < m_world.nodes.GetN(); ++node)
        {
            m_sink(time, node, OracleTableOf(node, links));
        }
    }
}

uint64_t
RouteWatch::Events() const
{
    return m_events;
}

const std::vector<double>&
RouteWatch::Times() const
{
    return m_times;
}

RouteList::RouteList(const Options& options, const World& world)
    : m_watch(options,
              world,
              TimesOfRoutes(options),
              [this](double time, uint32_t node, const auto& table) { Add(time, node, table); })
{
}

void
RouteList::Add(double time, uint32_t node, const std::optional<Table>& table)
{
    if (!table && !std::exchange(m_hasWarned, true))
    {
        std::cerr << "--routesAt has no routes of node " << node
                  << " and others like it: its PrintRoutingTable prints no columns under the heads "
                     "Destination and Gateway or NextHop"
                  << std::endl;
    }
    for (const Route& route : table.value_or(Table()))
    {
        m_rows.push_back(Json::Object({{"time_s", time},
                                       {"node", node},
                                       {"destination", NodeOrAddress(route.destination)},
                                       {"next_hop", NodeOrAddress(route.nextHop)},
                                       {"cost", route.cost},
                                       {"kind", route.kind}}));
    }
}

Json
RouteList::Finish(const Tracks& tracks)
{
    m_watch.Finish(tracks);
    return Json::Array(m_rows);
}

uint64_t
RouteList::Events() const
{
    return m_watch.Events();
}

} // namespace compare
