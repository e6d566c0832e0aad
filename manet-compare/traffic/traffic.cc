// SPDX-License-Identifier: GPL-2.0-only

#include "traffic/traffic.h"

#include "base/streams.h"
#include "radio/absence.h"

#include "ns3/ira-helper.h"
#include "ns3/simulator.h"

#include <set>

using namespace ns3;

namespace compare
{
namespace
{

/// How often in a second a bulk flow sees that it has a connection.
constexpr double BULK_ATTEMPTS = 1;

} // namespace

Traffic::Traffic(const Options& options, const World& world, Ledger& ledger)
    : m_world(world),
      m_ledger(ledger),
      m_flows(ledger.Flows())
{
    std::set<std::pair<uint32_t, uint32_t>> markedPairs;
    for (uint32_t i = 0; i < m_flows.size(); ++i)
    {
        const Flow& flow = m_flows[i];
        if (auto& transport = flow.isTcp ? m_tcp : m_udp; !transport)
        {
            transport = (flow.isTcp ? MakeTcp : MakeUdp)(world, ledger);
        }
        if (flow.marked && markedPairs.emplace(flow.source, flow.destination).second)
        {
            IraHelper::MarkReactive(world.nodes.Get(flow.source),
                                    AddressOf(flow.destination),
                                    MARKED_PORT,
                                    options.marking() == "lastBit"
                                        ? IraHelper::Marking::LAST_BIT
                                        : IraHelper::Marking::PRECEDENCE);
        }
        Simulator::ScheduleWithContext(flow.source,
                                       Seconds(flow.start),
                                       &Traffic::Send,
                                       this,
                                       i,
                                       Progress());
        if (flow.isTcp)
        {
            Simulator::ScheduleWithContext(flow.source,
                                           Seconds(flow.stop),
                                           &Transport::Finish,
                                           m_tcp.get(),
                                           i);
        }
    }
}

void
Traffic::Send(uint32_t flow, Progress progress)
{
    const Flow& plan = m_flows[flow];
    const Node& source = *m_world.nodes.Get(plan.source);
    if (plan.IsBulk() && (IsSwitchedOff(source) || !IsAbsent(source)))
    {
        m_ledger.NoteBulkSecond(flow);
    }
    if (IsSwitchedOff(source))
    {
        // Or a protocol that drains its sources would seem to lose nothing by it.
        m_ledger.Drop(m_ledger.Offer(flow), "node_dead");
    }
    else if (!IsAbsent(source))
    {
        (plan.isTcp ? m_tcp : m_udp)->Send(flow);
    }
    const double due = ++progress.sent / (plan.IsBulk() ? BULK_ATTEMPTS : plan.packetRate);
    if (plan.offTime > 0 && !progress.random)
    {
        progress.random = CreateObject<ExponentialRandomVariable>();
        progress.random->SetStream(stream::BURSTS + flow);
        progress.onFor = progress.random->GetValue(plan.onTime, 0);
    }
    while (progress.random && progress.onFor <= due)
    {
        progress.offFor += progress.random->GetValue(plan.offTime, 0);
        progress.onFor += progress.random->GetValue(plan.onTime, 0);
    }
    const Time next = Seconds(std::min(plan.start + due + progress.offFor, plan.stop));
    // The margin keeps rounding from adding a packet at the very end.
    if (next + MicroSeconds(1) < Seconds(plan.stop))
    {
        Simulator::Schedule(next - Simulator::Now(), &Traffic::Send, this, flow, progress);
    }
}

} // namespace compare
