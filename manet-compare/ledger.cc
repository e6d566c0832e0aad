// SPDX-License-Identifier: GPL-2.0-only

#include "ledger.h"

#include "stamp.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <numeric>

using namespace ns3;

namespace compare
{
namespace
{

constexpr uint32_t IP_HEADER = 20;
constexpr uint32_t UDP_HEADER = 8;

} // namespace

Ledger::Ledger(const Options& options)
    : m_trafficStart(Seconds(options.start)),
      m_binWidth(Seconds(options.bin)),
      m_binned(static_cast<size_t>(std::ceil(options.End() / options.bin)))
{
}

size_t
Ledger::BinOf(Time time) const
{
    return std::min<size_t>(time.GetTimeStep() / m_binWidth.GetTimeStep(), m_binned.size() - 1);
}

uint32_t
Ledger::Offer(uint32_t flow, bool marked)
{
    m_datagrams.push_back({Simulator::Now()});
    m_datagrams.back().flow = flow;
    m_datagrams.back().marked = marked;
    return m_datagrams.size() - 1;
}

void
Ledger::Deliver(const Packet& payload)
{
    const auto contents = ContentsOf(payload);
    NS_ABORT_MSG_UNLESS(contents, "a payload lost its byte tags, so nothing can be counted");
    Datagram& datagram = m_datagrams.at(contents->number);
    if (datagram.delay)
    {
        ++m_duplicates;
        return;
    }
    datagram.delay = Simulator::Now() - datagram.sent;
    datagram.path = &*m_paths.insert(contents->path).first;
}

void
Ledger::Drop(const Packet& packet, const char* cause)
{
    if (const auto contents = ContentsOf(packet))
    {
        // IP goes on to report a deliberate drop as the lack of a route.
        const char*& known = m_datagrams.at(contents->number).dropCause;
        known = known == DELIBERATE ? known : cause;
    }
}

void
Ledger::Transmit(const Packet& frame)
{
    LlcSnapHeader llc;
    const uint32_t size = frame.GetSize() - frame.PeekHeader(llc);
    const auto contents = ContentsOf(frame);
    const auto count = [&](Overhead& overhead) {
        if (llc.GetType() != Ipv4L3Protocol::PROT_NUMBER)
        {
            ++overhead.arpPackets;
        }
        else if (contents)
        {
            ++overhead.dataTransmissions;
            overhead.controlBytes +=
                size - contents->payloadSize - IP_HEADER - (contents->hasStart ? UDP_HEADER : 0);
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
    }
    if (contents && contents->hasStart)
    {
        // It is on its way again, so an earlier drop was not the end of it.
        m_datagrams.at(contents->number).dropCause = nullptr;
    }
}

void
Ledger::NoteOwn(const std::string& table, const std::string& name)
{
    if (Simulator::Now() >= m_trafficStart)
    {
        ++m_own[table][name];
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

const std::vector<Ledger::Datagram>&
Ledger::Datagrams() const
{
    return m_datagrams;
}

const std::vector<Ledger::Change>&
Ledger::Changes() const
{
    return m_changes;
}

const char*
Ledger::Datagram::LossCause() const
{
    return dropCause != nullptr ? dropCause : "untraced";
}

Json
Ledger::Drops(const std::vector<const Datagram*>& datagrams)
{
    std::map<std::string, uint64_t> drops;
    for (const Datagram* datagram : datagrams)
    {
        if (!datagram->delay)
        {
            ++drops[datagram->LossCause()];
        }
    }
    return drops;
}

Json::Members
Ledger::Delivery(const std::vector<const Datagram*>& datagrams)
{
    std::vector<double> delays;
    double hops = 0;
    for (const Datagram* datagram : datagrams)
    {
        if (datagram->delay)
        {
            delays.push_back(static_cast<double>(datagram->delay->GetNanoSeconds()) / 1e6);
            hops += static_cast<double>(datagram->path->size());
        }
    }
    std::sort(delays.begin(), delays.end());
    const auto delivered = static_cast<double>(delays.size());
    const size_t rank = (delays.size() * 95 + 99) / 100;
    return {
        {"offered", datagrams.size()},
        {"delivered", delivered},
        {"delivery", delivered / static_cast<double>(datagrams.size())},
        {"delay_mean_ms", std::accumulate(delays.begin(), delays.end(), 0.0) / delivered},
        {"delay_p95_ms", delays.empty() ? Json() : Json(delays[rank - 1])},
        {"hops_mean", hops / delivered},
    };
}

Json
Ledger::Series() const
{
    std::vector<std::vector<const Datagram*>> sentIn(m_binned.size());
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
        series.push_back(Json::Object(members));
    }
    return Json::Array(series);
}

Json::Members
Ledger::Results() const
{
    std::vector<const Datagram*> all;
    std::vector<const Datagram*> marked;
    std::vector<const Datagram*> unmarked;
    for (const Datagram& datagram : m_datagrams)
    {
        all.push_back(&datagram);
        (datagram.marked ? marked : unmarked).push_back(&datagram);
    }
    Json::Members results = Delivery(all);
    results.insert(results.end(),
                   {
                       {"duplicates", m_duplicates},
                       {"control_packets", m_overhead.controlPackets},
                       {"control_bytes", m_overhead.controlBytes},
                       {"arp_packets", m_overhead.arpPackets},
                       {"data_transmissions", m_overhead.dataTransmissions},
                       {"drops", Drops(all)},
                       {"marked", Json::Object(Delivery(marked))},
                       {"unmarked", Json::Object(Delivery(unmarked))},
                       {"own", m_own},
                       {"series", Series()},
                   });
    return results;
}

} // namespace compare
