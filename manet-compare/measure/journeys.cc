// SPDX-License-Identifier: GPL-2.0-only

#include "measure/journeys.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

using namespace ns3;

namespace compare
{
namespace
{

/// How far back a stay's latest event is looked for, or a flood's cost would grow with its square.
constexpr ptrdiff_t RECENT_EVENTS = 64;

} // namespace

Time&
Delay::operator[](Stage stage)
{
    return parts[static_cast<size_t>(stage)];
}

void
Delay::Add(const Delay& other)
{
    for (size_t part = 0; part < parts.size(); ++part)
    {
        parts[part] += other.parts[part];
    }
    holds.insert(holds.end(), other.holds.begin(), other.holds.end());
}

Journeys::Stay
Journeys::StayOf(const Contents& contents, uint32_t node)
{
    // A node is on the path once it has handed the packet to its radio.
    const size_t depth = contents.path.size() - (contents.path.back() == node ? 1 : 0);
    return {static_cast<uint16_t>(node), static_cast<uint16_t>(depth)};
}

void
Journeys::Enter(const Contents& contents, uint32_t node, Stage stage)
{
    if (!contents.hasStart)
    {
        return;
    }
    const Stay stay = StayOf(contents, node);
    const int64_t now = Simulator::Now().GetTimeStep();
    Events& events = m_events[contents.number];
    const auto oldest = events.rbegin() + std::min<ptrdiff_t>(events.size(), RECENT_EVENTS);
    const auto latest = std::find_if(events.rbegin(), oldest, [&](const Event& event) {
        return event.stay == stay;
    });
    if (latest != oldest && (stage == Stage::ROUTING || stage == latest->stage))
    {
        return;
    }
    if (latest != oldest && latest->at == now && latest->stage != Stage::FAILED)
    {
        latest->stage = stage;
        return;
    }
    const uint16_t before = stay.depth == 0 ? NONE : contents.path[stay.depth - 1];
    events.push_back({now, stay, before, stage});
}

void
Journeys::Drop(const Contents& contents, uint32_t node, std::optional<uint32_t> nextHop)
{
    // A later fragment does not tell how it came.
    const Stay stay =
        contents.hasStart ? StayOf(contents, node) : Stay{static_cast<uint16_t>(node), NONE};
    m_events[contents.number].push_back({Simulator::Now().GetTimeStep(),
                                         stay,
                                         static_cast<uint16_t>(nextHop.value_or(NONE)),
                                         Stage::FAILED});
}

void
Journeys::Forget(uint32_t number)
{
    m_events.erase(number);
}

const Journeys::Events&
Journeys::EventsOf(uint32_t number) const
{
    static const Events none;
    const auto found = m_events.find(number);
    return found == m_events.end() ? none : found->second;
}

std::vector<Journey::Hop>
Journeys::HopsTo(Stay last, const Events& events, const Datagram& datagram, const Flow& flow)
{
    std::vector<Journey::Hop> hops;
    for (Stay stay = last; stay.depth > 0;)
    {
        const auto arrival = std::find_if(events.begin(), events.end(), [&](const Event& event) {
            return event.stay == stay && event.stage != Stage::FAILED;
        });
        if (arrival == events.end())
        {
            hops.push_back({stay.node, std::nullopt});
            break;
        }
        hops.push_back({stay.node, TimeStep(arrival->at)});
        stay = {arrival->peer, static_cast<uint16_t>(stay.depth - 1)};
    }
    hops.push_back({flow.source, datagram.sent});
    std::reverse(hops.begin(), hops.end());
    return hops;
}

Journey
Journeys::OfDelivered(uint32_t number, const Datagram& datagram, const Flow& flow) const
{
    Journey journey;
    journey.lastNode = flow.destination;
    journey.end = datagram.sent + datagram.delay.value_or(Time());
    const std::vector<uint32_t>& senders = *datagram.path;
    if (flow.isTcp)
    {
        journey.hops.push_back({flow.source, datagram.sent});
        for (size_t depth = 1; depth < senders.size(); ++depth)
        {
            journey.hops.push_back({senders[depth], std::nullopt});
        }
        journey.hops.push_back({flow.destination, journey.end});
        journey.delay[Stage::TCP] = datagram.delay.value_or(Time());
        return journey;
    }
    const Events& events = EventsOf(number);
    const Stay lastSender{static_cast<uint16_t>(senders.back()),
                          static_cast<uint16_t>(senders.size() - 1)};
    journey.hops = HopsTo(lastSender, events, datagram, flow);
    journey.hops.push_back({flow.destination, journey.end});

    Delay& delay = journey.delay;
    Time since = datagram.sent;
    for (size_t depth = 0; depth + 1 < journey.hops.size(); ++depth)
    {
        const uint32_t node = journey.hops[depth].node;
        const Time left = journey.hops[depth + 1].reached.value_or(since);
        Stage stage = Stage::ROUTING;
        Delay attempt;
        const auto spendUntil = [&](const Time& until) {
            (stage == Stage::ROUTING ? delay : attempt)[stage] += until - since;
            if (stage == Stage::ROUTING && until > since)
            {
                delay.holds.push_back({since, until, node, flow.destination});
            }
            since = until;
        };
        // What follows its leaving, such as the drop after a lost acknowledgement, took no time.
        const auto counts = [&](const Event& event) {
            return event.stay.node == node && event.stay.depth == depth &&
                   event.stage != Stage::ROUTING && event.at < left.GetTimeStep();
        };
        // Nor has an attempt failed if none followed: the MAC gives up a frame that is on the air.
        const auto last = std::find_if(events.rbegin(), events.rend(), [&](const Event& event) {
            return counts(event) && event.stage != Stage::FAILED;
        });
        for (auto each = events.begin(); each != last.base(); ++each)
        {
            const Event& event = *each;
            if (!counts(event))
            {
                continue;
            }
            spendUntil(TimeStep(event.at));
            stage = event.stage;
            if (stage == Stage::FAILED)
            {
                for (Time& part : attempt.parts)
                {
                    delay[Stage::FAILED] += std::exchange(part, Time());
                }
                stage = Stage::ROUTING;
            }
        }
        spendUntil(left);
        delay.Add(attempt);
    }
    return journey;
}

Journey
Journeys::OfLost(uint32_t number, const Datagram& datagram, const Flow& flow, bool wasDropped) const
{
    const Events& events = EventsOf(number);
    const auto drop = std::find_if(events.rbegin(), events.rend(), [&](const Event& event) {
        return wasDropped && event.stage == Stage::FAILED;
    });
    const bool hasDrop = drop != events.rend();
    Stay last{static_cast<uint16_t>(flow.source), 0};
    for (const Event& event : events)
    {
        const bool counts =
            event.stay.depth != NONE && (!hasDrop || event.stay.node == drop->stay.node);
        last = counts && event.stay.depth >= last.depth ? event.stay : last;
    }
    Journey journey;
    journey.hops =
        HopsTo(hasDrop && drop->stay.depth != NONE ? drop->stay : last, events, datagram, flow);
    journey.lastNode = hasDrop ? drop->stay.node : last.node;
    if (hasDrop)
    {
        journey.end = TimeStep(drop->at);
        journey.nextHop = drop->peer == NONE ? std::nullopt : std::optional<uint32_t>(drop->peer);
    }
    return journey;
}

} // namespace compare
