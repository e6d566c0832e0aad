// SPDX-License-Identifier: GPL-2.0-only

#include "measure/probes.h"

#include "measure/stamp.h"
#include "ns3-module/model/internal/listen.h"
#include "options/other-nodes.h"
#include "radio/absence.h"

#include "ns3/adaptive-manet-helper.h"
#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/arp-repair.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mobility-model.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"

#include <sstream>

using namespace ns3;
using manet::Listen;

namespace compare
{
namespace
{

using AnyPacket = Ptr<const Packet>;

const char*
CauseOf(Radios::Loss loss)
{
    switch (loss)
    {
    case Radios::Loss::UNANSWERED:
        return "mac_retries";
    case Radios::Loss::QUEUE_FULL:
        return "queue_full";
    default:
        return "queue_timeout";
    }
}

const char*
CauseOf(Ipv4L3Protocol::DropReason reason)
{
    switch (reason)
    {
    case Ipv4L3Protocol::DROP_TTL_EXPIRED:
        return "ttl";
    case Ipv4L3Protocol::DROP_NO_ROUTE:
    case Ipv4L3Protocol::DROP_ROUTE_ERROR:
        return Ledger::NO_ROUTE;
    default:
        return "ip_other";
    }
}

void
ProbeLink(const Radios& radios,
          const std::shared_ptr<const std::map<Mac48Address, uint32_t>>& nodeAt,
          uint32_t node,
          Ledger& ledger)
{
    const Ptr<NetDevice> device = radios.Devices().Get(node);
    const Presence presence(*device->GetNode());
    radios.OnHandOver(node,
                      [&ledger, node, presence](const Packet& frame, uint32_t size, bool isIp) {
                          StampVisit(frame, node);
                          if (!presence.IsAbsent())
                          {
                              ledger.Transmit(frame, size, isIp, node);
                          }
                      });
    radios.OnAir(node, [&ledger, node](const Packet& packet) {
        ledger.Follow(packet, node, Stage::AIR);
    });
    radios.OnLoss(
        node,
        [&ledger, nodeAt, node](Radios::Loss loss, Mac48Address to, const Packet& packet) {
            const auto next = nodeAt->find(to);
            ledger.Drop(packet,
                        CauseOf(loss),
                        node,
                        next == nodeAt->end() ? std::nullopt : std::optional(next->second));
        });
    const auto trafficControl = device->GetNode()->GetObject<TrafficControlLayer>();
    if (const auto queueDisc = trafficControl->GetRootQueueDiscOnDevice(device))
    {
        Listen<Ptr<const QueueDiscItem>>(queueDisc, "Drop", [&ledger, node](const auto& item) {
            ledger.Drop(*item->GetPacket(), "queue_full", node);
        });
        Listen<Ptr<const QueueDiscItem>>(queueDisc, "Enqueue", [&ledger, node](const auto& item) {
            ledger.Follow(*item->GetPacket(), node, Stage::QUEUE);
        });
    }
}

void
ProbeIp(const Ptr<Node>& node, Ledger& ledger)
{
    const auto ip = node->GetObject<Ipv4L3Protocol>();
    const uint32_t id = node->GetId();
    for (const auto& [trace, stage] :
         {std::pair("Rx", Stage::ROUTING), std::pair("Tx", Stage::ARP)})
    {
        Listen<AnyPacket, Ptr<Ipv4>, uint32_t>(
            ip,
            trace,
            [&ledger, id, stage = stage](const AnyPacket& packet, const auto&, uint32_t interface) {
                // Protocols use the loopback to keep a packet.
                if (interface != 0)
                {
                    ledger.Follow(*packet, id, stage);
                }
            });
    }
    const auto onArpDrop = [&ledger, id](const AnyPacket& packet) {
        ledger.Drop(*packet, "arp", id);
    };
    Listen<AnyPacket>(node->GetObject<ArpL3Protocol>(), "Drop", onArpDrop);
    Listen<AnyPacket>(ip->GetInterface(1)->GetArpCache(), "Drop", onArpDrop);
    Listen<const Ipv4Header&, AnyPacket, Ipv4L3Protocol::DropReason, Ptr<Ipv4>, uint32_t>(
        ip,
        "Drop",
        [&ledger, id](const auto&, const AnyPacket& packet, auto reason, const auto&, auto) {
            reason == Ipv4L3Protocol::DROP_FRAGMENT_TIMEOUT
                ? ledger.DropAgain(*packet, CauseOf(reason), id)
                : ledger.Drop(*packet, CauseOf(reason), id);
        });
}

/// ARP is not to blame for a next hop that is out of range: routing chose it.
void
ProbeArpRepair(const Ptr<Node>& node, const World& world, Ledger& ledger)
{
    Listen<AnyPacket, Ipv4Address, uint32_t>(
        node->GetObject<ArpRepair>(),
        "Unanswered",
        [&world, &ledger, id = node->GetId()](const AnyPacket& packet, auto nextHop, auto) {
            const auto movementOf = [&world](uint32_t each) {
                return world.nodes.Get(each)->GetObject<MobilityModel>();
            };
            const bool isNode = NodeAt(nextHop) < world.nodes.GetN();
            if (!isNode || IsAbsent(*movementOf(NodeAt(nextHop))) ||
                world.radios.Margin({id, NodeAt(nextHop)},
                                    movementOf(id)->GetPosition(),
                                    movementOf(NodeAt(nextHop))->GetPosition()) < 0)
            {
                ledger.Drop(*packet,
                            "next_hop_left",
                            id,
                            isNode ? std::optional(NodeAt(nextHop)) : std::nullopt);
            }
        });
}

void
ProbeOurs(const Ptr<manet::RoutingProtocol>& protocol, uint32_t node, Ledger& ledger)
{
    Listen<AnyPacket, std::string, Ipv4Address, uint32_t>(
        protocol,
        "ControlTx",
        [&](const auto&, const std::string& kind, auto, auto) {
            ledger.NoteOwn("messages", kind);
        });
    Listen<const Ipv4Header&, AnyPacket, std::string>(
        protocol,
        "Drop",
        [&ledger, node](const auto&, const AnyPacket& payload, const std::string& cause) {
            ledger.NoteOwn("drops", cause);
            if (cause == Ledger::DELIBERATE)
            {
                ledger.Drop(*payload, Ledger::DELIBERATE, node);
            }
            // IP is not told of a packet that a link gave back, nor of a copy.
            ledger.DropAgain(*payload, Ledger::NO_ROUTE, node);
        });

    const TypeId type = protocol->GetInstanceTypeId();
    for (size_t i = 0; i < type.GetTraceSourceN(); ++i)
    {
        const TypeId::TraceSourceInformation trace = type.GetTraceSource(i);
        if (trace.callback == "ns3::manet::RoutingProtocol::ChangeCallback")
        {
            Listen<std::string, std::string>(
                protocol,
                trace.name,
                [&ledger, node, name = trace.name](const std::string& before,
                                                   const std::string& after) {
                    ledger.NoteChange(node, name, before, after);
                });
        }
        else
        {
            Listen<Ipv4Address, Ipv4Address, std::string>(
                protocol,
                trace.name,
                [&ledger, name = trace.name](auto, auto, const std::string& outcome) {
                    ledger.NoteOwn(name, outcome);
                });
        }
    }
}

/// The mean number of routes that some nodes print. At most 100 are asked, since tables may be
/// large.
double
MeanRoutes(const std::vector<Ptr<manet::RoutingProtocol>>& protocols)
{
    const size_t asked = std::min<size_t>(protocols.size(), 100);
    double routes = 0;
    for (size_t i = 0; i < asked; ++i)
    {
        std::stringstream table;
        protocols[i * protocols.size() / asked]->PrintRoutingTable(
            Create<OutputStreamWrapper>(&table),
            Time::S);
        for (std::string line; std::getline(table, line);)
        {
            routes += line.rfind("10.", 0) == 0 ? 1 : 0;
        }
    }
    return routes / static_cast<double>(asked);
}

void
ProbeTables(const Options& options, const World& world, Ledger& ledger)
{
    const std::set<uint32_t> others = OtherNodes(options);
    std::map<std::string, std::vector<Ptr<manet::RoutingProtocol>>> groups;
    for (uint32_t node = 0; node < world.nodes.GetN(); ++node)
    {
        if (const auto ours = AdaptiveManetHelper::Find(world.nodes.Get(node)))
        {
            groups[others.count(node) == 0 ? "routes_mean" : "other_routes_mean"].push_back(ours);
        }
    }
    for (const auto& group : groups)
    {
        Simulator::Schedule(Seconds(options.stop()), [&ledger, group] {
            ledger.NoteOwn("tables", group.first, MeanRoutes(group.second));
        });
    }
}

} // namespace

void
InstallProbes(const Options& options, const World& world, Ledger& ledger)
{
    const auto nodeAt =
        std::make_shared<const std::map<Mac48Address, uint32_t>>(world.radios.NodesByAddress());
    for (uint32_t i = 0; i < world.nodes.GetN(); ++i)
    {
        const Ptr<Node> node = world.nodes.Get(i);
        ProbeLink(world.radios, nodeAt, i, ledger);
        ProbeIp(node, ledger);
        if (options.arp() == "repaired")
        {
            ProbeArpRepair(node, world, ledger);
        }
        if (const auto ours = AdaptiveManetHelper::Find(node))
        {
            ProbeOurs(ours, i, ledger);
        }
    }
    ProbeTables(options, world, ledger);
}

} // namespace compare
