// SPDX-License-Identifier: GPL-2.0-only

#include "protocols.h"

#include "bad-input.h"
#include "oracle.h"
#include "other-nodes.h"
#include "streams.h"

#include "ns3/adaptive-manet-helper.h"
#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/arp-repair-helper.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/dsr-routing.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/outside-protocols.h"
#include "ns3/string.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <array>
#include <functional>

using namespace ns3;

namespace compare
{
namespace
{

using Attributes = std::map<std::string, std::string>;

struct Protocol
{
    std::string name;
    std::string typeId;
    /// Gives the stack its routing helper.
    std::function<void(const Protocol&, InternetStackHelper&)> prepare;
    /// What follows once every node has its stack.
    std::function<void(const Protocol&, const Ptr<Node>&)> finish;
    Attributes attributes{};
};

template <typename Helper>
Helper
WithAttributes(Helper helper, const Protocol& protocol)
{
    for (const auto& [name, value] : protocol.attributes)
    {
        helper.Set(name, StringValue(value));
    }
    return helper;
}

template <typename Helper>
void
UseStock(const Protocol& protocol, InternetStackHelper& internet)
{
    internet.SetRoutingHelper(WithAttributes(Helper(), protocol));
}

void
UseOurs(const Protocol& protocol, InternetStackHelper& internet)
{
    internet.SetRoutingHelper(WithAttributes(AdaptiveManetHelper(protocol.typeId), protocol));
}

/// By the node's number, so that its stream is the same whatever other nodes run.
template <typename Routing>
void
AssignStream(const Protocol& /* protocol */, const Ptr<Node>& node)
{
    const int64_t used = node->GetObject<Routing>()->AssignStreams(stream::ROUTING + node->GetId());
    NS_ABORT_MSG_UNLESS(used <= 1, "a protocol of this ns-3 needs more than one random stream");
}

void
InstallDsr(const Protocol& protocol, const Ptr<Node>& node)
{
    DsrHelper helper = WithAttributes(DsrHelper(), protocol);
    DsrMainHelper().Install(helper, node);
    AssignStream<dsr::DsrRouting>(protocol, node);
}

Protocol
Ours(const std::string& name, const std::string& machine, const Attributes& attributes = {})
{
    const std::string typeId = "ns3::" + machine + "::RoutingProtocol";
    return {name, typeId, UseOurs, AssignStream<manet::RoutingProtocol>, attributes};
}

template <typename Helper, typename Routing>
Protocol
Stock(const std::string& name)
{
    return {name, Routing::GetTypeId().GetName(), UseStock<Helper>, AssignStream<Routing>};
}

std::vector<Protocol>
Protocols()
{
    std::vector<Protocol> all{
        Ours("ira", "ira"),
        Ours("amahr", "amahr"),
        Ours("csr", "csr"),
        Ours("plain-dsr", "csr", {{"Clustering", "false"}}),
        Ours("promotion", "promotion"),
        Ours("plain-aodv", "promotion", {{"CanPromote", "false"}}),
        Stock<AodvHelper, aodv::RoutingProtocol>("aodv"),
        Stock<OlsrHelper, olsr::RoutingProtocol>("olsr"),
        Stock<DsdvHelper, dsdv::RoutingProtocol>("dsdv"),
        {"dsr", "ns3::dsr::DsrRouting", nullptr, InstallDsr},
        {"oracle", "", nullptr, nullptr},
    };
    for (const std::string& name : manet::GetOutsideProtocols())
    {
        all.push_back(Ours(name, name));
    }
    return all;
}

Protocol
Named(const std::string& name)
{
    const std::vector<Protocol> all = Protocols();
    return *std::find_if(all.begin(), all.end(), [&](const Protocol& each) {
        return each.name == name;
    });
}

std::vector<std::string>
AttributesOf(const Protocol& protocol)
{
    std::vector<std::string> names;
    if (!protocol.typeId.empty())
    {
        const TypeId type = TypeId::LookupByName(protocol.typeId);
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            // manet-lab gives a shared setting to each protocol that lists it.
            if (type.GetAttribute(i).help.rfind("For scripts that were written for AODV", 0) != 0)
            {
                names.push_back(type.GetAttribute(i).name);
            }
        }
    }
    return names;
}

void
CheckAttribute(const Protocol& protocol,
               const std::string& flag,
               const std::string& name,
               const std::string& value)
{
    Require(!protocol.typeId.empty(), flag + ": " + protocol.name + " has no attributes");
    TypeId::AttributeInformation attribute;
    if (!TypeId::LookupByName(protocol.typeId).LookupAttributeByName(name, &attribute))
    {
        throw BadInput(flag + ": " + protocol.name + " has no attribute " + name +
                       "; the nearest is " + Nearest(name, AttributesOf(protocol)));
    }
    if (!attribute.checker->CreateValidValue(StringValue(value)))
    {
        throw BadInput(flag + ": " + name + " must be " +
                       attribute.checker->GetUnderlyingTypeInformation() + ", not \"" + value +
                       '"');
    }
}

/// The protocol with the attributes of a flag over its own.
Protocol
Configured(Protocol protocol, const std::string& flag, const Attributes& attributes)
{
    for (const auto& [name, value] : attributes)
    {
        CheckAttribute(protocol, flag, name, value);
        protocol.attributes[name] = value;
    }
    return protocol;
}

Protocol
MainProtocol(const Options& options)
{
    return Configured(Named(options.protocol), "--set", options.attributes);
}

Protocol
OtherProtocol(const Options& options)
{
    return Configured(options.otherProtocol.empty() ? MainProtocol(options)
                                                    : Named(options.otherProtocol),
                      "--otherSet",
                      options.otherAttributes);
}

} // namespace

std::vector<std::string>
ProtocolNames()
{
    std::vector<std::string> names;
    for (const Protocol& protocol : Protocols())
    {
        names.push_back(protocol.name);
    }
    return names;
}

std::vector<std::string>
AttributeNames(const Options& options)
{
    return AttributesOf(Named(options.protocol));
}

void
CheckProtocols(const Options& options)
{
    Require(options.otherProtocol.empty() ||
                (options.protocol != "oracle" && options.otherProtocol != "oracle"),
            "--otherProtocol: the oracle routes for all nodes or for none");
    for (const Protocol& protocol : {MainProtocol(options), OtherProtocol(options)})
    {
        const auto repair = protocol.attributes.find("RepairArp");
        BooleanValue repairs(true);
        if (repair != protocol.attributes.end())
        {
            repairs.DeserializeFromString(repair->second, MakeBooleanChecker());
        }
        Require(repairs.Get() || options.arp != "repaired",
                "--arp=repaired repairs every protocol's ARP, so RepairArp=false needs --arp=air");
    }
}

void
InstallProtocols(const Options& options, const NodeContainer& nodes)
{
    const std::array protocols{MainProtocol(options), OtherProtocol(options)};
    std::array<InternetStackHelper, 2> stacks;
    for (size_t group = 0; group < protocols.size(); ++group)
    {
        if (protocols[group].prepare)
        {
            protocols[group].prepare(protocols[group], stacks[group]);
        }
    }
    if (options.protocol == "oracle")
    {
        stacks[0].SetRoutingHelper(OracleHelper(nodes, options.range, options.NodesMove()));
    }
    const std::set<uint32_t> others = OtherNodes(options);
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        stacks[others.count(node)].Install(nodes.Get(node));
    }
    stacks[0].AssignStreams(nodes, stream::STACK);
    // Before ns-3's DSR, which would start a second time for an object that joins its node later.
    if (options.arp == "repaired")
    {
        ArpRepairHelper().Install(nodes);
    }
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        if (const Protocol& protocol = protocols[others.count(node)]; protocol.finish)
        {
            protocol.finish(protocol, nodes.Get(node));
        }
    }
}

void
PrepareForDisposal(const NetDeviceContainer& devices)
{
    // If ns-3's DSR is disposed of before its MAC, as in a longer run, it names a trace source of
    // the MAC that is obsolete, and ns-3 aborts.
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        if ((*device)->GetNode()->GetObject<dsr::DsrRouting>())
        {
            DynamicCast<WifiNetDevice>(*device)->SetMac(nullptr);
        }
    }
}

} // namespace compare
