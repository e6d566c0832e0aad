// SPDX-License-Identifier: GPL-2.0-only

#include "measure/ledger.h"

#include "measure/stamp.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

using namespace ns3;

namespace compare
{
namespace
{

constexpr uint32_t IP_HEADER = 20;
constexpr uint32_t UDP_HEADER = 8;

/// The datagram in a packet. A TCP segment counts as none, since TCP sends a lost one again.
std::optional<Contents>
DatagramIn(const Packet& packet)
{
    auto contents = ContentsOf(packet);
    return contents && contents->number != SEGMENT ? std::move(contents) : std::nullopt;
}

} // namespace

Ledger::Ledger(const Options& options, std::vector<Flow> flows, const Radios& radios)
    : m_flows(std::move(flows)),
      m_trafficStart(Seconds(options.start())),
      m_trafficStop(Seconds(options.stop())),
      m_binWidth(Seconds(options.bin())),
      m_binned(static_cast<size_t>(std::ceil(options.End() / options.bin()))),
      m_byNode(options.nodes()),
      m_partitions(radios, options.NodesMove()),
      m_keepsJourneys(!options.packets().empty())
{
}

size_t
Ledger::BinOf(Time time) const
{
    return std::min<size_t>(time.GetTimeStep() / m_binWidth.GetTimeStep(), m_binned.size() - 1);
}

uint32_t
Ledger::Offer(uint32_t flow)
{
    m_datagrams.push_back({Simulator::Now()});
    m_datagrams.back().flow = flow;
    NoteSender(m_datagrams.back(), m_flows[flow].source);
    return m_datagrams.size() - 1;
}

void
Ledger::NoteSender(Datagram& datagram, uint32_t node)
{
    datagram.lastSender = node;
    datagram.lastSent = Simulator::Now();
    m_partitions.Watch({node, m_flows[datagram.flow].destination});
}

const char*
Ledger::UnlessPartitioned(const Datagram& datagram, const char* cause)
{
    const Partitions::Ends ends{datagram.lastSender, m_flows[datagram.flow].destination};
    return m_partitions.HaveBeenApart(ends, datagram.lastSent) ? "partitioned" : cause;
}

void
Ledger::Deliver(uint32_t number, const std::vector<uint32_t>& path)
{
    Datagram& datagram = m_datagrams.at(number);
    if (datagram.delay)
    {
        ++m_duplicates;
        return;
    }
    datagram.delay = Simulator::Now() - datagram.sent;
    datagram.path = &*m_paths.insert(path).first;
    m_totalDelay.Add(m_journeys.OfDelivered(number, datagram, m_flows[datagram.flow]).delay);
    if (!m_keepsJourneys)
    {
        m_journeys.Forget(number);
    }
}

void
Ledger::NoteBulkSecond(uint32_t flow)
{
    m_bulkSeconds.emplace_back(Simulator::Now(), flow);
}

void
Ledger::Follow(const Packet& packet, uint32_t node, Stage stage)
{
    if (const auto contents = DatagramIn(packet);
        contents && !m_datagrams.at(contents->number).delay)
    {
        m_journeys.Enter(*contents, node, stage);
    }
}

bool
Ledger::SetCause(Datagram& datagram, const char* cause)
{
    // IP goes on to report a deliberate drop as the lack of a route.
    if (datagram.dropCause == DELIBERATE)
    {
        return false;
    }
    const bool gaveUp = cause == NO_ROUTE || cause == TCP_GAVE_UP;
    datagram.dropCause = gaveUp ? UnlessPartitioned(datagram, cause) : cause;
    return !datagram.delay;
}

void
Ledger::Drop(const Packet& packet,
             const char* cause,
             uint32_t node,
             std::optional<uint32_t> nextHop)
{
    const auto contents = DatagramIn(packet);
    if (contents && SetCause(m_datagrams.at(contents->number), cause))
    {
        m_journeys.Drop(*contents, node, nextHop);
    }
}

void
Ledger::Drop(uint32_t number, const char* cause)
{
    if (Datagram& datagram = m_datagrams.at(number); SetCause(datagram, cause))
    {
        const uint32_t source = m_flows[datagram.flow].source;
        m_journeys.Drop({number, source, 0, true, {source}}, source, {});
    }
}

void
Ledger::DropAgain(const Packet& packet, const char* cause, uint32_t node)
{
    if (const auto contents = DatagramIn(packet))
    {
        Datagram& datagram = m_datagrams.at(contents->number);
        if (datagram.dropCause == nullptr && !datagram.delay)
        {
            m_journeys.Drop(*contents, node, {});
        }
        const char* known = datagram.dropCause != nullptr ? datagram.dropCause : cause;
        const bool gaveUp = cause == NO_ROUTE && known != DELIBERATE;
        datagram.dropCause = gaveUp ? UnlessPartitioned(datagram, known) : known;
    }
}

void
Ledger::NoteWaiting(const Packet& packet)
{
    if (const auto contents = DatagramIn(packet))
    {
        m_waiting.insert(contents->number);
    }
}

void
Ledger::Close()
{
    for (uint32_t number = 0; number < m_datagrams.size(); ++number)
    {
        Datagram& datagram = m_datagrams[number];
        const bool isDropped = datagram.dropCause != nullptr;
        // TCP keeps what it has taken until it gives up.
        const bool waits =
            m_waiting.count(number) != 0 || (m_flows[datagram.flow].isTcp && !isDropped);
        m_wasDropped.push_back(isDropped && !waits);
        if (!datagram.delay && (waits || !isDropped))
        {
            datagram.dropCause = UnlessPartitioned(datagram, waits ? "still_queued" : nullptr);
        }
    }
}

void
Ledger::Transmit(const Packet& frame, uint32_t size, bool isIp, uint32_t node)
{
    const auto contents = ContentsOf(frame);
    const bool startsDatagram = contents && contents->hasStart && contents->number != SEGMENT;
    const auto count = [&](Overhead& overhead) {
        if (!isIp)
        {
            ++overhead.arpPackets;
        }
        else if (contents)
        {
            ++overhead.dataTransmissions;
            overhead.relayed += contents->source == node ? 0 : 1;
            overhead.controlBytes +=
                size - contents->payloadSize - IP_HEADER - (startsDatagram ? UDP_HEADER : 0);
        }
        else
        {
            ++overhead.controlPackets;
            overhead.controlBytes += size;
        }
    };
    count(m_binned[BinOf(Simulator::Now())]);
    if (Simulator::Now() >= m_trafficStart)
    {
        count(m_overhead);
        count(m_byNode[node]);
    }
    if (startsDatagram)
    {
        Datagram& datagram = m_datagrams.at(contents->number);
        NoteSender(datagram, node);
        if (!datagram.delay)
        {
            m_journeys.Enter(*contents, node, Stage::QUEUE);
        }
        // It is on its way again, so an earlier drop was not the end of it. A fragment may go on
        // while another is lost.
        if (contents->payloadSize == m_flows[datagram.flow].payload)
        {
            datagram.dropCause = nullptr;
        }
    }
}

void
Ledger::NoteOwn(const std::string& table, const std::string& name, double amount)
{
    if (Simulator::Now() >= m_trafficStart)
    {
        m_own[table][name] += amount;
    }
}

void
Ledger::NoteChange(uint32_t node,
                   const std::string& trace,
                   const std::string& before,
                   const std::string& value)
{
    m_changes.push_back({Simulator::Now(), node, trace, before, value});
}

const std::vector<Flow>&
Ledger::Flows() const
{
    return m_flows;
}

const std::vector<Datagram>&
Ledger::Datagrams() const
{
    return m_datagrams;
}

const std::vector<Ledger::Change>&
Ledger::Changes() const
{
    return m_changes;
}

const std::vector<std::pair<Time, uint32_t>>&
Ledger::BulkSeconds() const
{
    return m_bulkSeconds;
}

Journey
Ledger::JourneyOf(uint32_t number) const
{
    const Datagram& datagram = m_datagrams[number];
    const Flow& flow = m_flows[datagram.flow];
    return datagram.delay ? m_journeys.OfDelivered(number, datagram, flow)
                          : m_journeys.OfLost(number, datagram, flow, m_wasDropped[number]);
}

const Delay&
Ledger::TotalDelay() const
{
    return m_totalDelay;
}

const std::vector<Ledger::Overhead>&
Ledger::ByNode() const
{
    return m_byNode;
}

Json
Ledger::Series(const Energy& energy) const
{
    std::vector<Selection> sentIn(m_binned.size());
    for (const Datagram& datagram : m_datagrams)
    {
        sentIn[BinOf(datagram.sent)].push_back(&datagram);
    }
    std::vector<Json> series;
    std::map<std::pair<std::string, uint32_t>, std::string> latest;
    auto change = m_changes.begin();
    for (size_t bin = 0; bin < m_binned.size(); ++bin)
    {
        for (; change != m_changes.end() && BinOf(change->at) == bin; ++change)
        {
            latest[{change->trace, change->node}] = change->value;
        }
        std::map<std::string, uint32_t> roles;
        for (const auto& [key, value] : latest)
        {
            ++roles[key.first + "=" + value];
        }
        Json::Members members = Delivery(sentIn[bin]);
        members.insert(members.begin(), {"start_s", (m_binWidth * bin).GetSeconds()});
        members.emplace_back("control_packets", m_binned[bin].controlPackets);
        members.emplace_back("control_bytes", m_binned[bin].controlBytes);
        members.emplace_back("drops", Drops(sentIn[bin]));
        members.emplace_back("roles", roles);
        if (const auto alive = energy.AliveAt(m_binWidth * (bin + 1)))
        {
            members.emplace_back("alive", *alive);
        }
        series.push_back(Json::Object(members));
    }
    return Json::Array(series);
}

Json::Members
Ledger::Results(const Energy& energy) const
{
    Selection all;
    Selection marked;
    Selection unmarked;
    for (const Datagram& datagram : m_datagrams)
    {
        all.push_back(&datagram);
        (m_flows[datagram.flow].marked ? marked : unmarked).push_back(&datagram);
    }
    Json::Members results = Delivery(all);
    const Json::Members ofFlows = FlowFigures(all, m_flows, m_trafficStart, m_trafficStop);
    results.insert(results.end(), ofFlows.begin(), ofFlows.end());
    const auto delivered = std::count_if(all.begin(), all.end(), [](const Datagram* datagram) {
        return datagram->delay.has_value();
    });
    results.insert(
        results.end(),
        {
            {"duplicates", m_duplicates},
            {"control_packets", m_overhead.controlPackets},
            {"control_bytes", m_overhead.controlBytes},
            {"routing_load",
             static_cast<double>(m_overhead.controlPackets) / static_cast<double>(delivered)},
            {"arp_packets", m_overhead.arpPackets},
            {"data_transmissions", m_overhead.dataTransmissions},
            {"drops", Drops(all)},
            {"marked", Json::Object(Delivery(marked))},
            {"unmarked", Json::Object(Delivery(unmarked))},
            {"own", m_own},
            {"series", Series(energy)},
        });
    return results;
}

} // namespace compare
