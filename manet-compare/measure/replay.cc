// SPDX-License-Identifier: GPL-2.0-only

#include "measure/replay.h"

#include <algorithm>
#include <cmath>
#include <iterator>

using namespace ns3;

namespace compare
{
namespace
{

constexpr int REPLAY_FORMAT = 2;
/// Of all looks at the tables together, if every node has a route to every other.
constexpr double MOST_ROUTES = 2e5;

double
Thousandths(double number)
{
    return std::round(number * 1000) / 1000;
}

/// Rounded down, so that what happened within a step of the series stays within it.
double
LoggedTime(const Time& time)
{
    constexpr int64_t THOUSAND = 1000;
    const int64_t microseconds = time.GetNanoSeconds() / THOUSAND;
    return static_cast<double>(microseconds) / 1e6;
}

/// Each second of traffic, or as seldom as keeps the log small.
std::vector<double>
TimesOfLooks(const Options& options)
{
    const double looks = std::floor(MOST_ROUTES / std::pow(options.nodes(), 2));
    const double step = std::ceil((options.End() - options.start()) / (looks + 1));
    std::vector<double> times;
    // From the start only if there are many, since some protocols have no route before traffic.
    for (double count = step > 1 ? 1 : 0; static_cast<double>(times.size()) < looks &&
                                          options.start() + count * step < options.End();
         ++count)
    {
        times.push_back(options.start() + count * step);
    }
    return times;
}

Json::Members
MovementLog(const Tracks& tracks)
{
    std::vector<Json> ways;
    std::vector<Json> absences;
    std::vector<Json> deaths;
    for (const Tracks::OfNode& track : tracks.All())
    {
        std::vector<Json> points;
        for (const auto& [at, place] : track.points)
        {
            std::vector<double> point{at.GetSeconds(), place.x, place.y, place.z};
            point.resize(place.z == 0 ? 3 : 4);
            std::transform(point.begin(), point.end(), point.begin(), Thousandths);
            points.push_back(Json::Array(point));
        }
        ways.push_back(Json::Array(points));
        std::vector<Json> spans;
        for (const auto& [from, until] : track.absences)
        {
            spans.push_back(Json::Array({LoggedTime(from), LoggedTime(until)}));
        }
        absences.push_back(Json::Array(spans));
        deaths.push_back(track.death ? Json(LoggedTime(*track.death)) : Json());
    }
    return {{"tracks", Json::Array(ways)},
            {"absences", Json::Array(absences)},
            {"deaths", Json::Array(deaths)}};
}

/// The millisecond at which a link came or went, in the step that ends at a time. Or the page would
/// draw a link beside a packet that was lost for the lack of it.
Time
TurnBefore(const Time& end,
           std::pair<uint32_t, uint32_t> pair,
           const Tracks& tracks,
           const Radios& radios)
{
    const bool isLinked = tracks.WereInReach(pair, end, radios);
    int64_t after = end.GetMilliSeconds();
    for (int64_t before = std::max<int64_t>(after - Topology::REFRESH_MS, 0); after - before > 1;)
    {
        const int64_t middle = (before + after) / 2;
        (tracks.WereInReach(pair, MilliSeconds(middle), radios) == isLinked ? after : before) =
            middle;
    }
    return MilliSeconds(after);
}

/// For each pair, the times at which its link came and went. No page could work them out, since
/// they follow from the loss models, the heights and each node's power.
Json
LinkLog(const Tracks& tracks, const Radios& radios, const Time& end)
{
    using Pair = std::pair<uint32_t, uint32_t>;
    std::map<Pair, std::vector<double>> turns;
    Links links(radios, false);
    std::vector<Pair> before;
    for (Time time; time <= (tracks.AreStill() ? Time() : end);
         time += MilliSeconds(Topology::REFRESH_MS))
    {
        links.Find(tracks.PlacesAt(time, Tracks::Deaths::COUNT));
        std::vector<Pair> now = links.SoundPairs();
        std::vector<Pair> changed;
        std::set_symmetric_difference(before.begin(),
                                      before.end(),
                                      now.begin(),
                                      now.end(),
                                      std::back_inserter(changed));
        for (const Pair& pair : changed)
        {
            turns[pair].push_back(LoggedTime(TurnBefore(time, pair, tracks, radios)));
        }
        before = std::move(now);
    }
    std::vector<Json> rows;
    rows.reserve(turns.size());
    for (const auto& [pair, times] : turns)
    {
        rows.push_back(Json::Array({pair.first, pair.second, Json::Array(times)}));
    }
    return Json::Array(rows);
}

/// Datagrams of a flow that follow each other and fared alike.
struct Stretch
{
    std::string likeness;
    uint32_t first;
    uint32_t packets;
    Time lastSent;
};

Json::Members
LossOf(const Journey& journey, const Hindsight& hindsight)
{
    std::vector<uint32_t> hops;
    hops.reserve(journey.hops.size());
    for (const Journey::Hop& hop : journey.hops)
    {
        hops.push_back(hop.node);
    }
    return {{"hops", Json::Array(hops)},
            {"node", journey.lastNode},
            {"next_hop", journey.nextHop},
            {"in_reach", hindsight.WasInReach(journey)}};
}

Json
FlowLog(const Ledger& ledger, const Hindsight& hindsight)
{
    const std::vector<Flow>& flows = ledger.Flows();
    std::vector<std::vector<Stretch>> stretches(flows.size());
    for (uint32_t number = 0; number < ledger.Datagrams().size(); ++number)
    {
        const Datagram& datagram = ledger.Datagrams()[number];
        const std::string likeness =
            datagram.delay ? Json::Array(*datagram.path).Text()
                           : datagram.LossCause() +
                                 Json::Object(LossOf(ledger.JourneyOf(number), hindsight)).Text();
        std::vector<Stretch>& own = stretches[datagram.flow];
        if (own.empty() || own.back().likeness != likeness)
        {
            own.push_back({likeness, number, 0, {}});
        }
        ++own.back().packets;
        own.back().lastSent = datagram.sent;
    }
    std::vector<Json> logs;
    for (size_t flow = 0; flow < flows.size(); ++flow)
    {
        std::vector<Json> paths;
        uint64_t offered = 0;
        uint64_t delivered = 0;
        for (const auto& [likeness, first, packets, lastSent] : stretches[flow])
        {
            const Datagram& datagram = ledger.Datagrams()[first];
            offered += packets;
            if (datagram.delay)
            {
                delivered += packets;
                paths.push_back(
                    Json::Array({LoggedTime(datagram.sent), Json::Array(*datagram.path)}));
                continue;
            }
            Json::Members loss = LossOf(ledger.JourneyOf(first), hindsight);
            loss.insert(loss.end(), {{"packets", packets}, {"until", LoggedTime(lastSent)}});
            paths.push_back(
                Json::Array({LoggedTime(datagram.sent), datagram.LossCause(), Json::Object(loss)}));
        }
        logs.push_back(Json::Object({{"source", flows[flow].source},
                                     {"destination", flows[flow].destination},
                                     {"start", LoggedTime(Seconds(flows[flow].start))},
                                     {"stop", LoggedTime(Seconds(flows[flow].stop))},
                                     {"offered", offered},
                                     {"delivered", delivered},
                                     {"paths", Json::Array(paths)}}));
    }
    return Json::Array(logs);
}

} // namespace

Replay::Replay(const Options& options, const World& world)
    : m_options(options),
      m_radios(world.radios),
      m_routes(world.nodes.GetN()),
      m_watch(
          options,
          world,
          TimesOfLooks(options),
          [this](double time, uint32_t node, const auto& table) { NoteTable(time, node, table); })
{
}

void
Replay::NoteTable(double time, uint32_t node, const std::optional<Table>& table)
{
    Routes& routes = m_routes[node];
    routes.areKnown &= table.has_value();
    std::map<std::string, Table> now;
    for (const Route& route : table.value_or(Table()))
    {
        now[route.destination].push_back(route);
        routes.latest.try_emplace(route.destination);
    }
    for (auto& [destination, before] : routes.latest)
    {
        if (const Table& after = now[destination]; after != before)
        {
            std::vector<Json> change{time, NodeOrAddress(destination)};
            for (const Route& route : after)
            {
                change.push_back(
                    Json::Array({NodeOrAddress(route.nextHop), route.cost, route.kind}));
            }
            routes.changes.push_back(Json::Array(change));
            before = after;
        }
    }
}

uint64_t
Replay::Events() const
{
    return m_watch.Events();
}

std::string
Replay::Finish(const Ledger& ledger, const Tracks& tracks, const Hindsight& hindsight)
{
    m_watch.Finish(tracks);
    std::vector<Json> routes;
    for (Routes& own : m_routes)
    {
        routes.push_back(own.areKnown ? Json::Array(std::exchange(own.changes, {})) : Json());
    }
    std::vector<Json> changes;
    for (const Ledger::Change& change : ledger.Changes())
    {
        changes.push_back(Json::Array(
            {LoggedTime(change.at), change.node, change.trace, change.before, change.value}));
    }
    const bool hasReach = m_radios.HasReach();
    Json::Members log = MovementLog(tracks);
    log.insert(log.begin(),
               {{"format", REPLAY_FORMAT},
                {"end", m_options.End()},
                {"range", hasReach ? Thousandths(m_radios.Reach()) : 0}});
    log.emplace_back("links",
                     hasReach ? LinkLog(tracks, m_radios, Seconds(m_options.End())) : Json());
    log.emplace_back("flows", FlowLog(ledger, hindsight));
    log.emplace_back("changes", Json::Array(changes));
    log.emplace_back("route_times", Json::Array(m_watch.Times()));
    log.emplace_back("routes", Json::Array(routes));
    return Json::Object(std::move(log)).Text();
}

} // namespace compare
