// SPDX-License-Identifier: GPL-2.0-only

// Runs the protocol of docs/adding-a-protocol.md over a row of wires.

#include "ns3/adaptive-manet-helper.h"
#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"

#include <iostream>

using namespace ns3;

/// All the C++ that a protocol needs.
class Tutorial : public manet::RoutingProtocol
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = Declare("tutorial").AddConstructor<Tutorial>();
        return tid;
    }

    Tutorial()
        : RoutingProtocol("tutorial")
    {
    }
};

NS_OBJECT_ENSURE_REGISTERED(Tutorial);

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    AdaptiveManetHelper routing("ns3::tutorial::RoutingProtocol");
    routing.Set("Interval", TimeValue(Seconds(1)));
    InternetStackHelper internet;
    internet.SetRoutingHelper(routing);
    NodeContainer nodes;
    nodes.Create(4);
    internet.Install(nodes);

    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    Ipv4Address last;
    for (uint32_t node = 1; node < nodes.GetN(); ++node)
    {
        const auto wire = PointToPointHelper().Install(nodes.Get(node - 1), nodes.Get(node));
        last = addresses.Assign(wire).GetAddress(1);
        addresses.NewNetwork();
    }

    UdpClientHelper client(last, 5000);
    client.SetAttribute("MaxPackets", UintegerValue(5));
    client.Install(nodes.Get(0)).Start(Seconds(3));
    const auto server = UdpServerHelper(5000).Install(nodes.Get(3));
    Simulator::Stop(Seconds(10));
    Simulator::Run();

    const uint64_t received = DynamicCast<UdpServer>(server.Get(0))->GetReceived();
    std::cout << received << " of 5 packets arrived." << std::endl;
    Simulator::Destroy();
    return received == 5 ? 0 : 1;
}
