// SPDX-License-Identifier: GPL-2.0-only

// Gives a TypeId to each protocol of an outside crate.

#include "ns3/outside-protocols.h"

#include "cpp/bridge.h"

#include "ns3/adaptive-manet-routing-protocol.h"

#include <utility>

namespace ns3::manet
{
namespace
{

/// As many as rust/bridge/src/outside.rs lets through.
constexpr size_t MAX_PROTOCOLS = 32;

/// ns-3 takes a TypeId's constructor only from a class, so each place in the list has one.
template <size_t Place>
class OutsideProtocol : public RoutingProtocol
{
  public:
    OutsideProtocol()
        : RoutingProtocol(GetOutsideProtocols()[Place])
    {
    }

    static void Register()
    {
        if (Place < GetOutsideProtocols().size())
        {
            const std::string& name = GetOutsideProtocols()[Place];
            if (TypeId other;
                TypeId::LookupByNameFailSafe("ns3::" + name + "::RoutingProtocol", &other))
            {
                Fatal(name, "the name is taken by another module of this ns-3");
            }
            Declare(name).template AddConstructor<OutsideProtocol>();
        }
    }
};

template <size_t... Places>
bool
RegisterAll(std::index_sequence<Places...> /* places */)
{
    (OutsideProtocol<Places>::Register(), ...);
    return true;
}

[[maybe_unused]] const bool ARE_REGISTERED = RegisterAll(std::make_index_sequence<MAX_PROTOCOLS>());

} // namespace

const std::vector<std::string>&
GetOutsideProtocols()
{
    static const std::vector<std::string> names = [] {
        const auto listed = ffi::outside_protocols();
        return std::vector<std::string>(listed.begin(), listed.end());
    }();
    return names;
}

std::map<std::string, std::string>
GetTestAttributes(const std::string& protocol)
{
    std::map<std::string, std::string> attributes;
    const auto description = CallRust(protocol, [&] { return ffi::describe(protocol); });
    for (const auto& [name, value] : description.test_settings)
    {
        attributes.emplace(name, value);
    }
    return attributes;
}

} // namespace ns3::manet
