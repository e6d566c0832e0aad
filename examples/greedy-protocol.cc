// SPDX-License-Identifier: GPL-2.0-only

// A C++ protocol of one's own, as a library for manet-compare: greedy geographic forwarding, which
// looks positions up and sends no message.
//
//   g++ -std=c++20 -shared -fPIC greedy-protocol.cc -o libgreedy.so
//   manet-compare --library=libgreedy.so --protocol=ns3::GreedyRouting --set=Range=200

#include "ns3/double.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/node.h"

#include <algorithm>

namespace ns3
{

/// ns-3.39 made RouteInput's callbacks references. This finds out how they are passed.
template <typename Class,
          typename Packet,
          typename Header,
          typename Device,
          typename Forward,
          typename... Rest>
std::is_reference<Forward> TakesReferences(
    bool (Class::*)(Packet, Header, Device, Forward, Rest...));
template <typename Callback>
using Passed =
    std::conditional_t<decltype(TakesReferences(&Ipv4RoutingProtocol::RouteInput))::value,
                       const Callback&,
                       Callback>;

class GreedyRouting : public Ipv4RoutingProtocol
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::GreedyRouting")
                                      .SetParent<Ipv4RoutingProtocol>()
                                      .AddConstructor<GreedyRouting>()
                                      .AddAttribute("Range",
                                                    "The longest hop, in m.",
                                                    DoubleValue(240),
                                                    MakeDoubleAccessor(&GreedyRouting::m_range),
                                                    MakeDoubleChecker<double>(0));
        return tid;
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> /* packet */,
                               const Ipv4Header& header,
                               Ptr<NetDevice> /* device */,
                               Socket::SocketErrno& error) override
    {
        Ptr<Ipv4Route> route = RouteTo(header.GetDestination());
        error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> /* device */,
                    Passed<UnicastForwardCallback> forward,
                    Passed<MulticastForwardCallback> /* multicast */,
                    Passed<LocalDeliverCallback> deliver,
                    Passed<ErrorCallback> /* error */) override
    {
        if (header.GetDestination() == AddressOf(*this))
        {
            deliver(packet, header, RADIO);
            return true;
        }
        const Ptr<Ipv4Route> route = RouteTo(header.GetDestination());
        if (route)
        {
            forward(route, packet, header);
        }
        return bool(route);
    }

    // clang-format off
    void NotifyInterfaceUp(uint32_t /* interface */) override {}
    void NotifyInterfaceDown(uint32_t /* interface */) override {}
    void NotifyAddAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */) override {}
    void NotifyRemoveAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */) override {}
    void SetIpv4(Ptr<Ipv4> /* ipv4 */) override {}
    void PrintRoutingTable(Ptr<OutputStreamWrapper> /* stream */, Time::Unit /* unit */) const override {}
    // clang-format on

  private:
    static constexpr uint32_t RADIO = 1;

    // manet-compare aggregates the protocol to its node, so these two take either.
    static Ipv4Address AddressOf(const Object& node)
    {
        return node.GetObject<Ipv4>()->GetAddress(RADIO, 0).GetLocal();
    }

    static double Distance(const Object& from, const Object& to)
    {
        return from.GetObject<MobilityModel>()->GetDistanceFrom(to.GetObject<MobilityModel>());
    }

    /// Over the neighbour that is nearest to the destination, if one is nearer than this node.
    Ptr<Ipv4Route> RouteTo(Ipv4Address destination) const
    {
        const auto goal = std::find_if(NodeList::Begin(), NodeList::End(), [&](const auto& node) {
            return AddressOf(*node) == destination;
        });
        const Object* best = this;
        for (auto node = NodeList::Begin(); goal != NodeList::End() && node != NodeList::End();
             ++node)
        {
            if (Distance(*this, **node) <= m_range &&
                Distance(**node, **goal) < Distance(*best, **goal))
            {
                best = PeekPointer(*node);
            }
        }
        if (best == this)
        {
            return nullptr;
        }
        auto route = Create<Ipv4Route>();
        route->SetSource(AddressOf(*this));
        route->SetDestination(destination);
        route->SetGateway(AddressOf(*best));
        route->SetOutputDevice(GetObject<Ipv4>()->GetNetDevice(RADIO));
        return route;
    }

    double m_range{0};
};

NS_OBJECT_ENSURE_REGISTERED(GreedyRouting);

} // namespace ns3
