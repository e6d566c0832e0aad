// SPDX-License-Identifier: GPL-2.0-only

#include "protocols.h"

#include "bad-input.h"
#include "oracle.h"
#include "streams.h"

#include "ns3/adaptive-manet-helper.h"
#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/dsr-routing.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/string.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <functional>

using namespace ns3;

namespace compare
{
namespace
{

struct Protocol
{
    std::string name;
    std::string typeId;
    std::function<void(const Options&, const NodeContainer&)> install;
    std::map<std::string, std::string> attributes{};
};

void
InstallStack(const NodeContainer& nodes, const Ipv4RoutingHelper* routing)
{
    InternetStackHelper internet;
    if (routing != nullptr)
    {
        internet.SetRoutingHelper(*routing);
    }
    internet.Install(nodes);
    internet.AssignStreams(nodes, stream::STACK);
}

template <typename Helper>
void
InstallStock(const Options& /* options */, const NodeContainer& nodes)
{
    Helper helper;
    InstallStack(nodes, &helper);
    helper.AssignStreams(nodes, stream::ROUTING);
}

/// For a protocol whose helper cannot assign streams.
template <typename Routing>
void
AssignStreams(const NodeContainer& nodes)
{
    int64_t next = stream::ROUTING;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        next += (*node)->GetObject<Routing>()->AssignStreams(next);
    }
}

void
InstallDsdv(const Options& /* options */, const NodeContainer& nodes)
{
    const DsdvHelper helper;
    InstallStack(nodes, &helper);
    AssignStreams<dsdv::RoutingProtocol>(nodes);
}

void
InstallDsr(const Options& /* options */, const NodeContainer& nodes)
{
    InstallStack(nodes, nullptr);
    DsrHelper helper;
    DsrMainHelper().Install(helper, nodes);
    AssignStreams<dsr::DsrRouting>(nodes);
}

void
InstallOracle(const Options& options, const NodeContainer& nodes)
{
    const OracleHelper helper(nodes, options.range, options.NodesMove());
    InstallStack(nodes, &helper);
}

Protocol
Ours(const std::string& name,
     const std::string& machine,
     const std::map<std::string, std::string>& attributes = {})
{
    const std::string typeId = "ns3::" + machine + "::RoutingProtocol";
    const auto install = [typeId](const Options& /* options */, const NodeContainer& nodes) {
        const AdaptiveManetHelper helper(typeId);
        InstallStack(nodes, &helper);
        helper.AssignStreams(nodes, stream::ROUTING);
    };
    return {name, typeId, install, attributes};
}

std::vector<Protocol>
Protocols()
{
    return {
        Ours("ira", "ira"),
        Ours("amahr", "amahr"),
        Ours("csr", "csr"),
        Ours("plain-dsr", "csr", {{"Clustering", "false"}}),
        Ours("promotion", "promotion"),
        Ours("plain-aodv", "promotion", {{"CanPromote", "false"}}),
        {"aodv", "ns3::aodv::RoutingProtocol", InstallStock<AodvHelper>},
        {"olsr", "ns3::olsr::RoutingProtocol", InstallStock<OlsrHelper>},
        {"dsdv", "ns3::dsdv::RoutingProtocol", InstallDsdv},
        {"dsr", "ns3::dsr::DsrRouting", InstallDsr},
        {"oracle", "", InstallOracle},
    };
}

Protocol
Chosen(const Options& options)
{
    const std::vector<Protocol> all = Protocols();
    return *std::find_if(all.begin(), all.end(), [&](const Protocol& each) {
        return each.name == options.protocol;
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
            names.push_back(type.GetAttribute(i).name);
        }
    }
    return names;
}

void
SetAttribute(const Protocol& protocol, const std::string& name, const std::string& value)
{
    if (protocol.typeId.empty())
    {
        throw BadInput("--set: " + protocol.name + " has no attributes");
    }
    const TypeId type = TypeId::LookupByName(protocol.typeId);
    TypeId::AttributeInformation attribute;
    if (!type.LookupAttributeByName(name, &attribute))
    {
        throw BadInput("--set: " + protocol.name + " has no attribute " + name +
                       "; the nearest is " + Nearest(name, AttributesOf(protocol)));
    }
    if (!Config::SetDefaultFailSafe(protocol.typeId + "::" + name, StringValue(value)))
    {
        throw BadInput("--set: " + name + " must be " +
                       attribute.checker->GetUnderlyingTypeInformation() + ", not \"" + value +
                       '"');
    }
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
    return AttributesOf(Chosen(options));
}

void
SetProtocolAttributes(const Options& options)
{
    const Protocol protocol = Chosen(options);
    for (const auto& attributes : {protocol.attributes, options.attributes})
    {
        for (const auto& [name, value] : attributes)
        {
            SetAttribute(protocol, name, value);
        }
    }
    const auto repair = options.attributes.find("RepairArp");
    BooleanValue repairs(true);
    if (repair != options.attributes.end())
    {
        repairs.DeserializeFromString(repair->second, MakeBooleanChecker());
    }
    Require(repairs.Get() || options.arp != "repaired",
            "--arp=repaired repairs every protocol's ARP, so RepairArp=false needs --arp=air");
}

void
InstallProtocol(const Options& options, const NodeContainer& nodes)
{
    Chosen(options).install(options, nodes);
}

void
PrepareForDisposal(const Options& options, const NetDeviceContainer& devices)
{
    // If ns-3's DSR is disposed of before its MAC, as in a longer run, it names a trace source of
    // the MAC that is obsolete, and ns-3 aborts.
    for (uint32_t i = 0; options.protocol == "dsr" && i < devices.GetN(); ++i)
    {
        DynamicCast<WifiNetDevice>(devices.Get(i))->SetMac(nullptr);
    }
}

} // namespace compare
