// SPDX-License-Identifier: GPL-2.0-only

#include "traffic.h"

#include "absence.h"
#include "stamp.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ira-helper.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <set>

using namespace ns3;

namespace compare
{
namespace
{

constexpr uint16_t PLAIN_PORT = 9000;
constexpr uint16_t MARKED_PORT = 9001;

Ptr<Socket>
BoundSocket(const Ptr<Node>& node, uint16_t port)
{
    Ptr<Socket> socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
    return socket;
}

} // namespace

Traffic::Traffic(const Options& options, const World& world, Ledger& ledger)
    : m_ledger(ledger),
      m_flows(PlanFlows(options))
{
    for (auto node = world.nodes.Begin(); node != world.nodes.End(); ++node)
    {
        m_senders.push_back(BoundSocket(*node, 0));
        for (const uint16_t port : {PLAIN_PORT, MARKED_PORT})
        {
            BoundSocket(*node, port)->SetRecvCallback(MakeCallback(&Traffic::Receive, this));
        }
    }
    const auto marking = options.marking == "lastBit" ? IraHelper::Marking::LAST_BIT
                                                      : IraHelper::Marking::PRECEDENCE;
    std::set<std::pair<uint32_t, uint32_t>> markedPairs;
    for (size_t i = 0; i < m_flows.size(); ++i)
    {
        const Flow& flow = m_flows[i];
        if (flow.marked && markedPairs.emplace(flow.source, flow.destination).second)
        {
            IraHelper::MarkReactive(world.nodes.Get(flow.source),
                                    AddressOf(flow.destination),
                                    MARKED_PORT,
                                    marking);
        }
        Simulator::ScheduleWithContext(flow.source,
                                       Seconds(flow.start),
                                       &Traffic::Send,
                                       this,
                                       i,
                                       0U);
    }
}

const std::vector<Flow>&
Traffic::Flows() const
{
    return m_flows;
}

void
Traffic::Send(size_t flow, uint32_t sequence)
{
    const Flow& plan = m_flows[flow];
    if (!IsAbsent(*m_senders[plan.source]->GetNode()))
    {
        const auto payload =
            StampedPayload(m_ledger.Offer(flow, plan.marked), plan.payload, plan.source);
        const InetSocketAddress to(AddressOf(plan.destination),
                                   plan.marked ? MARKED_PORT : PLAIN_PORT);
        if (m_senders[plan.source]->SendTo(payload, 0, to) < 0)
        {
            m_ledger.Drop(*payload, "no_route");
        }
    }
    const Time next = Seconds(plan.start + (sequence + 1) / plan.packetRate);
    // The margin keeps rounding from adding a packet at the very end.
    if (next + MicroSeconds(1) < Seconds(plan.stop))
    {
        Simulator::Schedule(next - Simulator::Now(), &Traffic::Send, this, flow, sequence + 1);
    }
}

void
Traffic::Receive(Ptr<Socket> socket)
{
    while (const Ptr<Packet> payload = socket->Recv())
    {
        m_ledger.Deliver(*payload);
    }
}

} // namespace compare
