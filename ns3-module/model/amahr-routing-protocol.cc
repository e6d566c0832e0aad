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

template <typename Number>
Number
Read(RoutingProtocol& protocol, const std::string& statistic)
{
    std::istringstream text(protocol.Command("Statistic", statistic));
    text.imbue(std::locale::classic());
    Number number{};
    text >> number;
    return number;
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

void
RoutingProtocol::Distribute(Setting all, const std::map<Ipv4Address, Setting>& exceptions)
{
    std::ostringstream plan;
    plan << Text(all);
    for (const auto& [node, setting] : exceptions)
    {
        plan << ' ' << node << '=' << Text(setting);
    }
    Command("Distribute", plan.str());
}

} // namespace ns3::amahr
