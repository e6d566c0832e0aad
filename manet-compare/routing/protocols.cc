// SPDX-License-Identifier: GPL-2.0-only

#include "routing/protocols.h"

#include "base/bad-input.h"
#include "base/streams.h"
#include "options/defaults.h"
#include "options/other-nodes.h"
#include "options/types.h"
#include "routing/oracle.h"

#include "ns3/adaptive-manet-helper.h"
#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/arp-repair-helper.h"
#include "ns3/attribute-checks.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/dsr-routing.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/protocol-list.h"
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

struct Protocol
{
    std::string name;
    std::string title;
    std::string origin; ///< "module", "outside", "ns-3", "reference", or "library"
    std::string typeId;
    uint16_t udpPort; ///< Of its control messages, or 0
    /// Gives the stack its routing helper.
    std::function<void(const Protocol&, InternetStackHelper&)> prepare;
    /// What follows once every node has its stack.
    std::function<void(const Protocol&, const Ptr<Node>&)> finish;
    Attributes attributes{};
    Attributes testAttributes{};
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

void
FinishOurs(const Protocol& protocol, const Ptr<Node>& node)
{
    const auto conflict = manet::FindAttributeConflict(*node->GetObject<manet::RoutingProtocol>());
    Require(conflict.empty(), protocol.name + ": " + conflict);
    AssignStream<manet::RoutingProtocol>(protocol, node);
}

template <typename Helper, typename Routing>
Protocol
Stock(const std::string& name, const std::string& title, uint16_t port)
{
    const std::string type = Routing::GetTypeId().GetName();
    return {name, title, "ns-3", type, port, UseStock<Helper>, AssignStream<Routing>};
}

std::vector<Protocol>
Protocols()
{
    std::vector<Protocol> all;
    for (const manet::ProtocolInfo& each : manet::GetProtocols())
    {
        all.push_back({each.name,
                       each.title,
                       each.isOutside ? "outside" : "module",
                       "ns3::" + each.name + "::RoutingProtocol",
                       each.udpPort,
                       UseOurs,
                       FinishOurs,
                       {},
                       each.testAttributes});
    }
    all.push_back(Stock<AodvHelper, aodv::RoutingProtocol>("aodv", "ns-3's AODV", 654));
    all.push_back(Stock<OlsrHelper, olsr::RoutingProtocol>("olsr", "ns-3's OLSR", 698));
    all.push_back(Stock<DsdvHelper, dsdv::RoutingProtocol>("dsdv", "ns-3's DSDV", 269));
    all.push_back({"dsr", "ns-3's DSR", "ns-3", "ns3::dsr::DsrRouting", 0, nullptr, InstallDsr});
    all.push_back({"oracle", "Oracle", "reference", "", 0, nullptr, nullptr});
    return all;
}

/// Installs a protocol of which only the type is known, as the helpers of ns-3's own do.
class TypeHelper : public Ipv4RoutingHelper
{
  public:
    explicit TypeHelper(const std::string& type)
        : m_factory(type)
    {
    }

    void Set(const std::string& name, const AttributeValue& value)
    {
        m_factory.Set(name, value);
    }

    TypeHelper* Copy() const override
    {
        return new TypeHelper(*this);
    }

    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override
    {
        auto protocol = m_factory.Create<Ipv4RoutingProtocol>();
        node->AggregateObject(protocol);
        return protocol;
    }

  private:
    ObjectFactory m_factory;
};

void
UseType(const Protocol& protocol, InternetStackHelper& internet)
{
    internet.SetRoutingHelper(WithAttributes(TypeHelper(protocol.typeId), protocol));
}

/// The protocol of rust/tutorial is for learning, so it is in no list, and has a type only here.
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

Protocol
Named(const std::string& name, const std::string& flag = "--protocol")
{
    if (Lowered(name) == "tutorial")
    {
        const std::string type = Tutorial::GetTypeId().GetName();
        return {"tutorial", "Tutorial", "module", type, 0, UseOurs, FinishOurs};
    }
    Require(name.find(".py:") == std::string::npos,
            flag + ": " + name +
                " is written in Python, so use the manet-lab or manet-compare of the Python "
                "package, which `make wheel` builds");
    const std::vector<Protocol> all = Protocols();
    const auto known = [&all](const std::string& wanted) {
        return std::find_if(all.begin(), all.end(), [&](const Protocol& each) {
            return Lowered(each.name) == Lowered(wanted) ||
                   (Lowered(each.typeId) == Lowered(wanted) && !wanted.empty());
        });
    };
    if (known(name) != all.end())
    {
        return *known(name);
    }
    const std::string type =
        FindType(flag, name, Ipv4RoutingProtocol::GetTypeId(), "::RoutingProtocol", ProtocolNames())
            .GetName();
    return known(type) != all.end() ? *known(type)
                                    : Protocol{type, type, "library", type, 0, UseType, nullptr};
}

/// Without those that are there only for scripts that were written for ns-3's AODV.
std::vector<TypeId::AttributeInformation>
OwnAttributesOf(const Protocol& protocol)
{
    std::vector<TypeId::AttributeInformation> attributes;
    if (protocol.typeId.empty())
    {
        return attributes;
    }
    const bool isOurs = protocol.origin == "module" || protocol.origin == "outside";
    for (const auto& attribute : AttributesOf(TypeId::LookupByName(protocol.typeId)))
    {
        if (!isOurs || !manet::IsAodvStandIn(protocol.name, attribute.name))
        {
            attributes.push_back(attribute);
        }
    }
    return attributes;
}

/// The protocol with the attributes of a flag over its own.
Protocol
Configured(Protocol protocol, const std::string& flag, const Attributes& attributes)
{
    for (const auto& [name, value] : attributes)
    {
        Require(!protocol.typeId.empty(), flag + ": " + protocol.name + " has no attributes");
        CheckAttribute(flag, protocol.name, TypeId::LookupByName(protocol.typeId), {name, value});
        protocol.attributes[name] = value;
    }
    return protocol;
}

Protocol
MainProtocol(const Options& options)
{
    return Configured(Named(options.protocol()), "--set", options.attributes());
}

Protocol
OtherProtocol(const Options& options)
{
    return Configured(options.otherProtocol().empty() ? MainProtocol(options)
                                                      : Named(options.otherProtocol()),
                      "--otherSet",
                      options.otherAttributes());
}

/// The attribute must not set one protocol apart from those that it is compared with.
void
CheckRepairOfArp(const Protocol& protocol, const std::string& arp)
{
    const std::string name = "RepairArp";
    TypeId type;
    if (TypeId::AttributeInformation attribute;
        !TypeId::LookupByNameFailSafe(protocol.typeId, &type) ||
        !type.LookupAttributeByName(name, &attribute))
    {
        return;
    }
    const auto own = protocol.attributes.find(name);
    const auto given = own != protocol.attributes.end() ? own->second : UserDefaultOf(type, name);
    if (BooleanValue repairs; given && repairs.DeserializeFromString(*given, MakeBooleanChecker()))
    {
        Require(repairs.Get() == (arp == "repaired"),
                "--arp=" + arp + " holds for every protocol, so RepairArp=" + *given +
                    " needs --arp=" + (repairs.Get() ? "repaired" : "air"));
    }
}

} // namespace

std::vector<std::string>
ProtocolNames()
{
    return NamesOf(Protocols());
}

std::vector<std::string>
AttributeNames(const Options& options)
{
    return NamesOf(OwnAttributesOf(Named(options.protocol())));
}

Json
DescribeProtocols()
{
    std::vector<Json> described;
    for (const Protocol& protocol : Protocols())
    {
        std::vector<Json> attributes;
        for (const auto& attribute : OwnAttributesOf(protocol))
        {
            const auto initial = attribute.initialValue->SerializeToString(attribute.checker);
            attributes.push_back(Json::Object({{"name", attribute.name},
                                               {"meaning", attribute.help},
                                               {"range", RangeOf(attribute)},
                                               {"default", initial}}));
        }
        described.push_back(
            Json::Object({{"name", protocol.name},
                          {"title", protocol.title},
                          {"origin", protocol.origin},
                          {"type", protocol.typeId.empty() ? Json() : protocol.typeId},
                          {"udp_port", protocol.udpPort == 0 ? Json() : protocol.udpPort},
                          {"attributes", Json::Array(attributes)},
                          {"test_attributes", protocol.testAttributes}}));
    }
    return Json::Array(described);
}

Json
DescribeSharedPorts()
{
    const std::vector<uint16_t> all = manet::GetRoutingPorts();
    std::set<uint16_t> ports(all.begin(), all.end());
    for (const Protocol& protocol : Protocols())
    {
        ports.erase(protocol.udpPort);
    }
    return Json::Array(ports);
}

void
CheckProtocols(Options& options)
{
    options.protocol.value = Named(options.protocol()).name;
    if (!options.otherProtocol().empty())
    {
        options.otherProtocol.value = Named(options.otherProtocol(), "--otherProtocol").name;
    }
    Require(options.protocol() == "ira" || (options.reactive() == 0 && !options.priority()),
            "--reactive and --priority need --protocol=ira");
    Require(options.otherProtocol().empty() ||
                (options.protocol() != "oracle" && options.otherProtocol() != "oracle"),
            "--otherProtocol: the oracle routes for all nodes or for none");
    for (const Protocol& protocol : {MainProtocol(options), OtherProtocol(options)})
    {
        CheckRepairOfArp(protocol, options.arp());
    }
}

void
InstallProtocols(const Options& options, const NodeContainer& nodes, const Radios& radios)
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
    if (options.protocol() == "oracle")
    {
        stacks[0].SetRoutingHelper(OracleHelper(radios, options.NodesMove()));
    }
    const std::set<uint32_t> others = OtherNodes(options);
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        stacks[others.count(node)].Install(nodes.Get(node));
    }
    stacks[0].AssignStreams(nodes, stream::STACK);
    // Before ns-3's DSR, which would start a second time for an object that joins its node later.
    if (options.arp() == "repaired")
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
        const auto wifi = DynamicCast<WifiNetDevice>(*device);
        if (wifi && wifi->GetNode()->GetObject<dsr::DsrRouting>())
        {
            wifi->SetMac(nullptr);
        }
    }
}

} // namespace compare
