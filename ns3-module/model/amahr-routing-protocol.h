// SPDX-License-Identifier: GPL-2.0-only

#ifndef AMAHR_ROUTING_PROTOCOL_H
#define AMAHR_ROUTING_PROTOCOL_H

#include "ns3/adaptive-manet-routing-protocol.h"
#include "ns3/nstime.h"

#include <map>
#include <optional>
#include <set>

namespace ns3::amahr
{

/// What a node's monitoring agent knows. Loads are renewed once a second.
struct Statistics
{
    uint32_t mode;                ///< 1, 2 or 3
    uint32_t scope;               ///< The scope in force, which a MODE 2 neighbour may have raised
    Time timeInMode;              ///< Since the last switch, or since the start
    uint64_t switches;            ///< How often the node has switched
    double ownLoad;               ///< The data packets that it routes in a second
    double load;                  ///< The same, summed over the node and its neighbours
    uint32_t neighbours;          ///< How many neighbours it has
    uint32_t proactiveNeighbours; ///< How many of them are in MODE 2 or 3
    uint32_t connections;         ///< The destinations that data goes to through it
    uint32_t clients;             ///< The nodes that have lately asked for it or sent to it
    uint64_t linkFailures;        ///< The frames that the link layer has given up on
    uint64_t loops;               ///< How often a packet has come back along proactive entries
    double battery;               ///< The share of its energy that is left, or 1 without a source
};

/// Means over the nodes within ContextHops, or the node's own values if that is 0.
struct Context
{
    double load;                  ///< The data packets a second of a node and its neighbours
    double mobility;              ///< The share of a node's neighbours that are new in a second
    std::optional<double> signal; ///< The power of received HELLOs in dBm, if radios report it
    double congestionDrops;       ///< The frames that a node's queues drop in a second
    double offered;               ///< The packets that a node's applications send in a second
    double calls;                 ///< Those of them that are for a destination not in use
    double losses;                ///< The packets that its routing and queues drop in a second
    double control;               ///< The control messages that it sends in a second
    std::optional<double> votes;  ///< The share of learning nodes that prefer a proactive mode
};

/// What a plan gives a node.
struct Setting
{
    uint32_t mode{1};  ///< 1, 2 or 3
    uint32_t scope{0}; ///< In hops, or 0 for the node's own Scope
};

/// AMAHR, in which each node may switch between a reactive and two proactive modes at any time.
class RoutingProtocol : public manet::RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();

    RoutingProtocol();

    /**
     * Switches the node. Unless its Policy is Fixed, the policy may switch it again.
     * \param mode 1, 2 or 3. One that the node does not support is a fatal error.
     */
    void SetMode(uint32_t mode);

    /// \param scope how many hops the node's announcement travels in MODES 2 and 3
    void SetScope(uint32_t scope);

    /// \return the statistics. Before the simulation runs, this starts the protocol.
    Statistics GetStatistics();

    /// \return the statistics of the network around the node
    Context GetContext();

    /**
     * Floods a plan from this node. Every node whose Policy is Central follows the latest.
     * \param all the setting of the nodes that are not named
     * \param exceptions the settings of single nodes
     */
    void Distribute(Setting all, const std::map<Ipv4Address, Setting>& exceptions = {});

    /**
     * The same, with proactive routing confined to a group.
     * \param group the nodes that trust each other, or none for no confinement
     * \param all the setting of the nodes that are not named
     * \param exceptions the settings of single nodes
     */
    void DistributeWithin(const std::set<Ipv4Address>& group,
                          Setting all,
                          const std::map<Ipv4Address, Setting>& exceptions = {});
};

} // namespace ns3::amahr

#endif
