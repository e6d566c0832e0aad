// SPDX-License-Identifier: GPL-2.0-only

#include "pruned-trial.h"

#include "ns3/aodv-helper.h"
#include "ns3/core-module.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/mobility-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"

#include <cstring>

namespace ns3::manet::test
{
namespace
{

constexpr double SPACING = 100;
constexpr double LENGTH = SPACING * PrunedTrial::NODES;
constexpr double WIDTH = 80;
constexpr uint16_t PORT = 9;
constexpr double CHATTER_SECONDS = 0.2;

void
Mix(uint64_t& digest, uint64_t value)
{
    digest = (digest ^ value) * 0x9e3779b97f4a7c15;
    digest ^= digest >> 29;
}

uint64_t
BitsOf(double value)
{
    uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
}

StringValue
Uniform(double least, double most)
{
    return {"ns3::UniformRandomVariable[Min=" + std::to_string(least) +
            "|Max=" + std::to_string(most) + "]"};
}

/// Fast, so that a short run changes who hears whom.
ObjectFactory
MovementFactory(const std::string& name)
{
    ObjectFactory factory("ns3::" + name + "MobilityModel");
    const StringValue speed = Uniform(100, 300);
    // clang-format off
    if (name == "SteadyStateRandomWaypoint")
    {
        factory.Set("MinSpeed", DoubleValue(20), "MaxSpeed", DoubleValue(300),
                    "MaxPause", DoubleValue(1), "MaxX", DoubleValue(LENGTH), "MaxY", DoubleValue(WIDTH));
    }
    else if (name == "RandomWaypoint")
    {
        const auto goals = CreateObjectWithAttributes<RandomRectanglePositionAllocator>(
            "X", Uniform(0, LENGTH), "Y", Uniform(0, WIDTH));
        factory.Set("Speed", speed, "Pause", Uniform(0, 1), "PositionAllocator", PointerValue(goals));
    }
    else if (name == "RandomWalk2d" || name == "RandomDirection2d")
    {
        factory.Set("Speed", speed, "Bounds", RectangleValue({0, LENGTH, -WIDTH, 2 * WIDTH}));
    }
    else if (name == "GaussMarkov")
    {
        factory.Set("MeanVelocity", speed, "MeanPitch", Uniform(0, 0.005),
                    "TimeStep", TimeValue(Seconds(0.3)),
                    "Bounds", BoxValue({0, LENGTH, -WIDTH, 2 * WIDTH, 0, 2}));
    }
    else if (name == "Hierarchical")
    {
        factory.Set("Child", PointerValue(CreateObject<ConstantPositionMobilityModel>()),
                    "Parent", PointerValue(CreateObject<ConstantPositionMobilityModel>()));
    }
    // clang-format on
    return factory;
}

} // namespace

PrunedTrial::PrunedTrial(const Plan& plan, bool pruned)
    : isPruned(pruned),
      channel(CreateObject<YansWifiChannel>()),
      m_plan(plan)
{
    for (auto name = plan.losses.rbegin(); name != plan.losses.rend(); ++name)
    {
        const auto model =
            ObjectFactory("ns3::" + *name + "PropagationLossModel").Create<PropagationLossModel>();
        model->SetAttributeFailSafe("HeightAboveZ", DoubleValue(1));
        model->SetAttributeFailSafe("Variable", Uniform(0, 10));
        model->SetNext(loss);
        loss = model;
    }
    m_stream += loss->AssignStreams(m_stream);
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    const auto here = CreateObject<ConstantPositionMobilityModel>();
    const auto there = CreateObject<ConstantPositionMobilityModel>();
    there->SetPosition({100, 0, 0});
    m_power = plan.dbmAt100m - loss->CalcRxPower(0, here, there);
}

PrunedTrial::Outcome
PrunedTrial::Run(const Plan& plan, bool isPruned)
{
    PrunedTrial trial(plan, isPruned);
    const auto pruner = WifiChannelPruner::Of(trial.channel);
    pruner->SetAttribute("WatchReceivers", BooleanValue(plan.watchReceivers));
    pruner->SetAttribute("ExactPositions", BooleanValue(plan.exactPositions));
    trial.Add(NODES, isPruned);
    if (plan.prepare)
    {
        plan.prepare(trial);
    }
    if (plan.change)
    {
        Simulator::Schedule(Seconds(1.31), [&] { plan.change(trial); });
    }
    Simulator::Stop(Seconds(plan.seconds));
    Simulator::Run();

    for (uint32_t node = 0; node < trial.m_nodes.GetN(); ++node)
    {
        const Vector place = trial.PhyOf(node)->GetMobility()->GetPosition();
        Mix(trial.m_outcome.bits, BitsOf(place.x));
        Mix(trial.m_outcome.bits, BitsOf(place.y));
    }
    trial.m_outcome.events = Simulator::GetEventCount();
    trial.m_outcome.counts = pruner->GetCounts();
    Simulator::Destroy();
    return trial.m_outcome;
}

YansWifiPhyHelper
PrunedTrial::Helper(bool isPruned)
{
    return isPruned ? PrunedWifiPhyHelper() : YansWifiPhyHelper();
}

void
PrunedTrial::Add(uint32_t count, bool withPrunedPhys)
{
    const NodeContainer nodes(count);
    m_nodes.Add(nodes);
    YansWifiPhyHelper phy = Helper(withPrunedPhys);
    phy.SetChannel(channel);
    phy.Set("ChannelSettings", StringValue(m_plan.channelSettings));
    phy.Set("TxPowerStart", DoubleValue(m_power));
    phy.Set("TxPowerEnd", DoubleValue(m_power));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(m_plan.standard);
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    m_stream += wifi.AssignStreams(devices, m_stream);
    InstallStack(nodes);
    m_addresses.Assign(devices);
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        InstallMovement(*node);
        Listen(*node);
        Chatter(*node);
    }
}

Ptr<WifiPhy>
PrunedTrial::PhyOf(uint32_t node) const
{
    return DynamicCast<WifiNetDevice>(m_nodes.Get(node)->GetDevice(0))->GetPhy();
}

void
PrunedTrial::Note(uint64_t what, double power)
{
    ++m_outcome.receptions;
    Mix(m_outcome.timing, Simulator::Now().GetTimeStep());
    Mix(m_outcome.timing, Simulator::GetContext());
    Mix(m_outcome.timing, what);
    Mix(m_outcome.bits, m_outcome.timing);
    Mix(m_outcome.bits, BitsOf(power));
}

void
PrunedTrial::InstallMovement(Ptr<Node> node)
{
    const auto model = MovementFactory(m_plan.movement).Create<MobilityModel>();
    // A random walk would else turn between any two frames.
    model->SetAttributeFailSafe("Distance", DoubleValue(60));
    m_stream += model->AssignStreams(m_stream);
    node->AggregateObject(model);

    // Evenly spaced, so that arrivals coincide, but not in the channel's order.
    const uint32_t id = node->GetId();
    const Vector place{SPACING * (id * 7 % NODES + 0.5), id < NODES ? 10.0 : 50.0, 0};
    const double speed = 123.4 * (static_cast<double>(id % 5) - 2);
    if (const auto track = DynamicCast<WaypointMobilityModel>(model))
    {
        track->SetAttribute("LazyNotify", BooleanValue(id % 2 == 0));
        track->AddWaypoint({Seconds(0), place});
        track->AddWaypoint({Seconds(0.7), {place.x + speed, WIDTH, 0}});
        track->AddWaypoint({Seconds(1.7), place});
        return;
    }
    model->SetPosition(place);
    if (const auto glider = DynamicCast<ConstantVelocityMobilityModel>(model))
    {
        Simulator::Schedule(Seconds(0.5), [glider, speed] { glider->SetVelocity({speed, 0, 0}); });
    }
}

void
PrunedTrial::InstallStack(const NodeContainer& nodes)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    if (m_plan.routing == "aodv")
    {
        stack.SetRoutingHelper(AodvHelper());
    }
    else if (m_plan.routing == "olsr")
    {
        stack.SetRoutingHelper(OlsrHelper());
    }
    else if (m_plan.routing == "dsdv")
    {
        stack.SetRoutingHelper(DsdvHelper());
    }
    stack.Install(nodes);
    m_stream += stack.AssignStreams(nodes, m_stream);
    m_stream += AodvHelper().AssignStreams(nodes, m_stream);
    m_stream += OlsrHelper().AssignStreams(nodes, m_stream);
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (const auto dsdv = (*node)->GetObject<dsdv::RoutingProtocol>())
        {
            m_stream += dsdv->AssignStreams(m_stream);
        }
    }
}

/// A signal that only interferes shows as a drop, and in the noise of other frames.
void
PrunedTrial::Listen(Ptr<Node> node)
{
    using Frame = Ptr<const Packet>;
    const Callback<void, Frame, RxPowerWattPerChannelBand> begin(
        [this](Frame frame, const RxPowerWattPerChannelBand& watts) {
            Note(frame->GetSize(), watts.begin()->second);
        });
    const Callback<void, Frame, WifiPhyRxfailureReason> drop(
        [this](Frame, WifiPhyRxfailureReason reason) { Note(reason, 0); });
    const Callback<void, Frame, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, uint16_t> sniff(
        [this](Frame frame, uint16_t, const auto&, MpduInfo, SignalNoiseDbm dbm, uint16_t) {
            Note(frame->GetSize(), dbm.noise);
        });
    const auto phy = PhyOf(node->GetId());
    phy->TraceConnectWithoutContext("PhyRxBegin", begin);
    phy->TraceConnectWithoutContext("PhyRxDrop", drop);
    phy->TraceConnectWithoutContext("MonitorSnifferRx", sniff);
}

/// Each node sends to the one two places on if there is routing, and else to all who hear it.
void
PrunedTrial::Chatter(Ptr<Node> node)
{
    const auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetAllowBroadcast(true);
    socket->SetRecvCallback(Callback<void, Ptr<Socket>>([this](Ptr<Socket> receiver) {
        receiver->Recv();
        ++m_outcome.delivered;
    }));

    const uint32_t id = node->GetId();
    const bool isRouted = !m_plan.routing.empty();
    if (isRouted && id % 6 != 0)
    {
        return;
    }
    const InetSocketAddress to(isRouted ? Ipv4Address(0x0a000001 + (id + 14) % NODES)
                                        : Ipv4Address::GetBroadcast(),
                               PORT);
    // Two nodes share a phase, so that frames overlap, yet some nodes are far from both.
    for (Time at = MilliSeconds(10 + 15 * (id % 13)); at < Seconds(m_plan.seconds);
         at += Seconds(CHATTER_SECONDS))
    {
        Simulator::ScheduleWithContext(id, at, [socket, to] {
            socket->SendTo(Create<Packet>(100), 0, to);
        });
    }
}

} // namespace ns3::manet::test
