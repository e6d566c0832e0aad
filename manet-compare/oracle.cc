// SPDX-License-Identifier: GPL-2.0-only

#include "oracle.h"

#include "absence.h"
#include "bad-input.h"
#include "world.h"

#include "ns3/adaptive-manet-routing-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"

#include <map>
#include <optional>
#include <set>

using namespace ns3;

namespace compare
{

/// Shortest paths over the true positions, as they were at most 250 ms ago.
class Atlas
{
  public:
    Atlas(const Radios& radios, bool nodesMove)
        : m_radios(radios),
          m_nodesMove(nodesMove),
          m_links(radios.Devices().GetN())
    {
    }

    std::optional<uint32_t> NextHop(uint32_t from, uint32_t to)
    {
        if (to >= m_links.size())
        {
            return std::nullopt;
        }
        if (Simulator::Now() >= m_staleAt)
        {
            m_staleAt = Simulator::Now() + MilliSeconds(REFRESH_MS);
            m_trees.clear();
            FindLinks();
        }
        Tree& tree = m_trees[to];
        if (tree.empty())
        {
            tree = TreeTowards(to);
        }
        return tree[from];
    }

  private:
    using Tree = std::vector<std::optional<uint32_t>>;

    struct Link
    {
        uint32_t neighbour;
        uint32_t cost;
    };

    static constexpr int REFRESH_MS = 250;
    /// A link between moving nodes that is longer than this share of the longest may break before
    /// the next refresh.
    static constexpr double SAFE_SHARE = 0.96;
    static constexpr uint32_t RISKY_COST = 3;

    uint32_t CostOf(std::pair<uint32_t, uint32_t> nodes, const Vector& from, const Vector& to) const
    {
        const Vector further{from.x + (to.x - from.x) / SAFE_SHARE,
                             from.y + (to.y - from.y) / SAFE_SHARE,
                             std::max(0.0, from.z + (to.z - from.z) / SAFE_SHARE)};
        return m_nodesMove && !m_radios.Reaches(nodes, from, further) ? RISKY_COST : 1;
    }

    void FindLinks()
    {
        std::vector<std::pair<uint32_t, Vector>> present;
        for (uint32_t node = 0; node < m_links.size(); ++node)
        {
            m_links[node].clear();
            const Vector place = NodeList::GetNode(node)->GetObject<MobilityModel>()->GetPosition();
            if (IsAbsent(*NodeList::GetNode(node)))
            {
                continue;
            }
            for (const auto& [other, there] : present)
            {
                if (m_radios.Reaches({node, other}, place, there))
                {
                    const uint32_t cost = CostOf({node, other}, place, there);
                    m_links[node].push_back({other, cost});
                    m_links[other].push_back({node, cost});
                }
            }
            present.emplace_back(node, place);
        }
    }

    Tree TreeTowards(uint32_t root) const
    {
        Tree tree(m_links.size());
        std::vector<uint32_t> costs(m_links.size(), UINT32_MAX);
        std::set<std::pair<uint32_t, uint32_t>> frontier{{costs[root] = 0, root}};
        while (!frontier.empty())
        {
            const auto [soFar, node] = frontier.extract(frontier.begin()).value();
            for (const auto& [other, cost] : m_links[node])
            {
                if (soFar + cost < costs[other])
                {
                    frontier.erase({costs[other], other});
                    frontier.emplace(costs[other] = soFar + cost, other);
                    tree[other] = node;
                }
            }
        }
        return tree;
    }

    const Radios& m_radios;
    bool m_nodesMove;
    std::vector<std::vector<Link>> m_links;
    Time m_staleAt;
    std::map<uint32_t, Tree> m_trees;
};

namespace
{

constexpr uint32_t RADIO_INTERFACE = 1;

class Oracle : public Ipv4RoutingProtocol
{
  public:
    Oracle(std::shared_ptr<Atlas> atlas, uint32_t node)
        : m_atlas(std::move(atlas)),
          m_node(node)
    {
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> /* packet */,
                               const Ipv4Header& header,
                               Ptr<NetDevice> /* device */,
                               Socket::SocketErrno& error) override
    {
        Ptr<Ipv4Route> route = RouteTo(header.GetDestination());
        error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> /* device */,
                    manet::RouteInputArgument<3> forward,
                    manet::RouteInputArgument<4> /* multicast */,
                    manet::RouteInputArgument<5> deliver,
                    manet::RouteInputArgument<6> /* error */) override
    {
        if (header.GetDestination() == AddressOf(m_node))
        {
            deliver(packet, header, RADIO_INTERFACE);
            return true;
        }
        const Ptr<Ipv4Route> route = RouteTo(header.GetDestination());
        if (route)
        {
            forward(route, packet, header);
        }
        return static_cast<bool>(route);
    }

    // clang-format off
    void NotifyInterfaceUp(uint32_t /* interface */) override {}
    void NotifyInterfaceDown(uint32_t /* interface */) override {}
    void NotifyAddAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */) override {}
    void NotifyRemoveAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */) override {}
    void SetIpv4(Ptr<Ipv4> /* ipv4 */) override {}
    void PrintRoutingTable(Ptr<OutputStreamWrapper> /* stream */, Time::Unit /* unit */) const override {}
    // clang-format on

  private:
    Ptr<Ipv4Route> RouteTo(Ipv4Address destination) const
    {
        const auto next = m_atlas->NextHop(m_node, NodeAt(destination));
        if (!next)
        {
            return nullptr;
        }
        auto route = Create<Ipv4Route>();
        route->SetSource(AddressOf(m_node));
        route->SetDestination(destination);
        route->SetGateway(AddressOf(*next));
        route->SetOutputDevice(
            NodeList::GetNode(m_node)->GetObject<Ipv4>()->GetNetDevice(RADIO_INTERFACE));
        return route;
    }

    std::shared_ptr<Atlas> m_atlas;
    uint32_t m_node;
};

} // namespace

OracleHelper::OracleHelper(const Radios& radios, bool nodesMove)
    : m_atlas(std::make_shared<Atlas>(radios, nodesMove))
{
    Require(radios.HasReach(),
            "--protocol: the oracle cannot tell which links exist, since each model of --loss is "
            "random");
}

OracleHelper*
OracleHelper::Copy() const
{
    return new OracleHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
OracleHelper::Create(Ptr<Node> node) const
{
    return CreateObject<Oracle>(m_atlas, node->GetId());
}

} // namespace compare
