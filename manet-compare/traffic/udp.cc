// SPDX-License-Identifier: GPL-2.0-only

#include "measure/stamp.h"
#include "traffic/transport.h"

#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"

using namespace ns3;

namespace compare
{
namespace
{

Ptr<Socket>
BoundSocket(const Ptr<Node>& node, uint16_t port)
{
    Ptr<Socket> socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
    return socket;
}

class Udp : public Transport
{
  public:
    Udp(const World& world, Ledger& ledger)
        : m_ledger(ledger)
    {
        for (auto node = world.nodes.Begin(); node != world.nodes.End(); ++node)
        {
            m_senders.push_back(BoundSocket(*node, 0));
            for (const uint16_t port : {PLAIN_PORT, MARKED_PORT})
            {
                BoundSocket(*node, port)->SetRecvCallback(MakeCallback(&Udp::Receive, this));
            }
        }
    }

    void Send(uint32_t flow) override
    {
        const Flow& plan = m_ledger.Flows()[flow];
        const auto payload = StampedPayload(m_ledger.Offer(flow), plan.payload, plan.source);
        if (m_senders[plan.source]->SendTo(payload, 0, DestinationOf(plan)) < 0)
        {
            m_ledger.Drop(*payload, Ledger::NO_ROUTE, plan.source);
        }
    }

  private:
    void Receive(Ptr<Socket> socket)
    {
        while (const Ptr<Packet> payload = socket->Recv())
        {
            const auto contents = ContentsOf(*payload);
            NS_ABORT_MSG_UNLESS(contents,
                                "a payload lost its byte tags, so nothing can be counted");
            m_ledger.Deliver(contents->number, contents->path);
        }
    }

    Ledger& m_ledger;
    std::vector<Ptr<Socket>> m_senders; ///< One for each node
};

} // namespace

std::unique_ptr<Transport>
MakeUdp(const World& world, Ledger& ledger)
{
    return std::make_unique<Udp>(world, ledger);
}

} // namespace compare
