// SPDX-License-Identifier: GPL-2.0-only

// A node's routing table, in one form for every protocol.

#ifndef MANET_COMPARE_TABLES_H
#define MANET_COMPARE_TABLES_H

#include "base/json.h"
#include "radio/links.h"

#include "ns3/node.h"

namespace compare
{

struct Route
{
    /// As addresses, since a protocol may name one that is no node's.
    std::string destination;
    std::string nextHop;
    std::optional<double> cost;
    std::string kind;

    bool operator==(const Route& other) const;
};

using Table = std::vector<Route>;

/// What a node's protocol has now. It changes nothing. A protocol of the user's that prints no
/// columns `Destination` and `Gateway` or `NextHop` has none.
std::optional<Table> TableOf(const ns3::Node& node);

/// What the oracle would choose over those links.
Table OracleTableOf(uint32_t node, Links& links);

/// The number of the node with an address, or else the address.
Json NodeOrAddress(const std::string& address);

} // namespace compare

#endif
