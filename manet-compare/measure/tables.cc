// SPDX-License-Identifier: GPL-2.0-only

#include "measure/tables.h"

#include "base/bad-input.h"
#include "ns3-module/model/internal/expose.h"
#include "routing/addresses.h"

#include "ns3/dsr-routing.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/node-list.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/output-stream-wrapper.h"

#include <algorithm>
#include <iterator>
#include <sstream>

using namespace ns3;

namespace compare
{
namespace
{

EXPOSE(DsrLinkRoutes, dsr::DsrRouteCache::m_bestRoutesTable_link);
EXPOSE(DsrPathRoutes, dsr::DsrRouteCache::m_sortedRoutes);

std::string
Dotted(Ipv4Address address)
{
    std::string text;
    for (const int shift : {24, 16, 8, 0})
    {
        text.append(text.empty() ? "" : ".").append(std::to_string((address.Get() >> shift) & 255));
    }
    return text;
}

/// ns-3's DSR prints no table, and a look-up would change its cache.
Table
TableOfDsr(const dsr::DsrRouteCache& cache)
{
    Table table;
    const auto add = [&table](const std::vector<Ipv4Address>& path) {
        if (path.size() > 1)
        {
            table.push_back({Dotted(path.back()), Dotted(path[1]), path.size() - 1, "cached"});
        }
    };
    for (const auto& [destination, path] : cache.*MemberFor(DsrLinkRoutes()))
    {
        add(path);
    }
    for (const auto& [destination, entries] : cache.*MemberFor(DsrPathRoutes()))
    {
        for (const auto& entry : entries)
        {
            if (entry.GetExpireTime().IsStrictlyPositive())
            {
                add(entry.GetVector());
            }
        }
    }
    return table;
}

/// The columns that it prints run into each other.
Table
TableOfOlsr(const olsr::RoutingProtocol& protocol)
{
    Table table;
    for (const olsr::RoutingTableEntry& entry : protocol.GetRoutingTableEntries())
    {
        table.push_back({Dotted(entry.destAddr), Dotted(entry.nextAddr), entry.distance, ""});
    }
    return table;
}

/// The other protocols print columns, each under names of its own.
std::optional<Table>
TableInText(std::istream& text)
{
    std::optional<Table> table;
    std::vector<std::string> heads;
    std::vector<std::string> cells;
    const auto column = [&heads](std::initializer_list<const char*> names) -> size_t {
        return std::find_first_of(heads.begin(), heads.end(), names.begin(), names.end()) -
               heads.begin();
    };
    const auto cell = [&](size_t index) {
        return index < std::min(heads.size(), cells.size()) ? cells[index] : "";
    };
    size_t nextHop = 0;
    size_t cost = 0;
    size_t kind = 0;
    std::istringstream words;
    for (std::string line; std::getline(text, line);)
    {
        words.clear();
        words.str(line);
        cells.assign(std::istream_iterator<std::string>(words), {});
        if (!cells.empty() && cells[0] == "Destination")
        {
            heads = cells;
            nextHop = column({"Gateway", "NextHop"});
            cost = column({"Cost", "Hops", "HopCount", "Distance", "Metric"});
            kind = column({"Kind", "Flag"});
            if (!table && nextHop < heads.size())
            {
                table.emplace();
            }
            continue;
        }
        const std::string to = cell(0);
        const bool isRoute = !cell(nextHop).empty() && std::count(to.begin(), to.end(), '.') == 3;
        if (!isRoute && to.rfind("10", 0) == 0)
        {
            // Better none than one that lacks routes.
            return std::nullopt;
        }
        if (table && isRoute && to.rfind("127.", 0) != 0 && to != "10.0.255.255")
        {
            // The last column may have several words.
            for (; cells.size() > heads.size(); cells.pop_back())
            {
                cells[cells.size() - 2].append(" ").append(cells.back());
            }
            const double number = NumberIn(cell(cost));
            table->push_back({to,
                              cell(nextHop),
                              std::isnan(number) ? std::nullopt : std::optional(number),
                              cell(kind)});
        }
    }
    return table;
}

} // namespace

bool
Route::operator==(const Route& other) const
{
    return std::tie(destination, nextHop, cost, kind) ==
           std::tie(other.destination, other.nextHop, other.cost, other.kind);
}

std::optional<Table>
TableOf(const Node& node)
{
    if (const auto dsr = node.GetObject<dsr::DsrRouting>())
    {
        return dsr->GetRouteCache() ? TableOfDsr(*dsr->GetRouteCache()) : Table();
    }
    if (const auto olsr = node.GetObject<olsr::RoutingProtocol>())
    {
        return TableOfOlsr(*olsr);
    }
    std::stringstream text;
    node.GetObject<Ipv4>()->GetRoutingProtocol()->PrintRoutingTable(
        Create<OutputStreamWrapper>(&text),
        Time::S);
    return TableInText(text);
}

Table
OracleTableOf(uint32_t node, Links& links)
{
    Table table;
    for (uint32_t destination = 0; destination < links.Parts().size(); ++destination)
    {
        if (const auto first = links.NextHop(node, destination))
        {
            double hops = 0;
            for (auto next = first; next; next = links.NextHop(*next, destination))
            {
                ++hops;
            }
            table.push_back({Dotted(AddressOf(destination)), Dotted(AddressOf(*first)), hops, ""});
        }
    }
    return table;
}

Json
NodeOrAddress(const std::string& address)
{
    uint32_t bits = 0;
    for (const std::string& part : Split(address, '.'))
    {
        const double number = NumberIn(part);
        if (!(number >= 0 && number <= 255))
        {
            return address;
        }
        bits = bits << 8 | static_cast<uint32_t>(number);
    }
    const uint32_t node = NodeAt(Ipv4Address(bits));
    return node < NodeList::GetNNodes() ? Json(node) : Json(address);
}

} // namespace compare
