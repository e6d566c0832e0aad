// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/amahr-routing-protocol.h"

#include "ns3/uinteger.h"

#include <locale>
#include <sstream>

namespace ns3::amahr
{
namespace
{

std::string
Text(Setting setting)
{
    return std::to_string(setting.mode) +
           (setting.scope == 0 ? "" : "/" + std::to_string(setting.scope));
}

/// What is not known comes as "null".
template <typename Number>
std::optional<Number>
Parse(const std::string& answer)
{
    std::istringstream text(answer);
    text.imbue(std::locale::classic());
    Number number{};
    return text >> number ? std::optional(number) : std::nullopt;
}

template <typename Number>
Number
Read(RoutingProtocol& protocol, const std::string& statistic)
{
    return Parse<Number>(protocol.Command("Statistic", statistic)).value_or(0);
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static const TypeId tid = Declare("amahr").AddConstructor<RoutingProtocol>();
    return tid;
}

RoutingProtocol::RoutingProtocol()
    : manet::RoutingProtocol("amahr")
{
}

void
RoutingProtocol::SetMode(uint32_t mode)
{
    SetAttribute("Mode", UintegerValue(mode));
}

void
RoutingProtocol::SetScope(uint32_t scope)
{
    SetAttribute("Scope", UintegerValue(scope));
}

Statistics
RoutingProtocol::GetStatistics()
{
    return {
        Read<uint32_t>(*this, "mode"),
        Read<uint32_t>(*this, "scope"),
        Seconds(Read<double>(*this, "seconds_in_mode")),
        Read<uint64_t>(*this, "switches"),
        Read<double>(*this, "own_load"),
        Read<double>(*this, "load"),
        Read<uint32_t>(*this, "neighbours"),
        Read<uint32_t>(*this, "proactive_neighbours"),
        Read<uint32_t>(*this, "connections"),
        Read<uint32_t>(*this, "clients"),
        Read<uint64_t>(*this, "link_failures"),
        Read<uint64_t>(*this, "loops"),
        Read<double>(*this, "battery"),
    };
}

Context
RoutingProtocol::GetContext()
{
    const auto read = [this](const char* name) { return Parse<double>(Command("Context", name)); };
    return {
        read("load").value_or(0),
        read("mobility").value_or(0),
        read("signal"),
        read("congestion_drops").value_or(0),
        read("offered").value_or(0),
        read("calls").value_or(0),
        read("losses").value_or(0),
        read("control").value_or(0),
        read("votes"),
    };
}

void
RoutingProtocol::Distribute(Setting all, const std::map<Ipv4Address, Setting>& exceptions)
{
    DistributeWithin({}, all, exceptions);
}

void
RoutingProtocol::DistributeWithin(const std::set<Ipv4Address>& group,
                                  Setting all,
                                  const std::map<Ipv4Address, Setting>& exceptions)
{
    std::ostringstream plan;
    plan << Text(all);
    for (const auto& [node, setting] : exceptions)
    {
        plan << ' ' << node << '=' << Text(setting);
    }
    for (const Ipv4Address member : group)
    {
        plan << " trust=" << member;
    }
    Command("Distribute", plan.str());
}

} // namespace ns3::amahr
