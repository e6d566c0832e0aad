// SPDX-License-Identifier: GPL-2.0-only

#include "radio/links.h"

#include <algorithm>
#include <set>

using namespace ns3;

namespace compare
{
namespace
{

/// A link between moving nodes that is longer than this share of the longest may break before the
/// next refresh.
constexpr double SAFE_SHARE = 0.96;
constexpr uint64_t RISKY_COST = 3;
/// More than any path of sound links, so that a weak one is taken only where nothing else connects.
constexpr double WEAK_COST = 1e5;

} // namespace

Links::Links(const Radios& radios, bool nodesMove)
    : m_radios(radios),
      m_nodesMove(nodesMove),
      m_links(radios.Devices().GetN())
{
}

void
Links::Find(const Places& places)
{
    m_trees.clear();
    FindLinks(places);
    FindParts();
}

std::optional<uint32_t>
Links::NextHop(uint32_t from, uint32_t to)
{
    if (!AreConnected(from, to))
    {
        return std::nullopt;
    }
    Tree& tree = m_trees[to];
    if (tree.empty())
    {
        tree = TreeTowards(to);
    }
    return tree[from];
}

bool
Links::AreConnected(uint32_t one, uint32_t other) const
{
    return std::max(one, other) < m_parts.size() && m_parts[one] == m_parts[other];
}

const std::vector<uint32_t>&
Links::Parts() const
{
    return m_parts;
}

std::vector<std::pair<uint32_t, uint32_t>>
Links::SoundPairs() const
{
    std::vector<std::pair<uint32_t, uint32_t>> pairs;
    for (uint32_t node = 0; node < m_links.size(); ++node)
    {
        for (const auto& [other, cost] : m_links[node])
        {
            if (node < other && cost <= RISKY_COST)
            {
                pairs.emplace_back(node, other);
            }
        }
    }
    std::sort(pairs.begin(), pairs.end());
    return pairs;
}

std::optional<uint64_t>
Links::CostOf(std::pair<uint32_t, uint32_t> nodes, const Vector& from, const Vector& to) const
{
    if (const double lacking = -m_radios.Margin(nodes, from, to); !(lacking <= 0))
    {
        return lacking <= m_radios.WeakMargin()
                   ? std::optional(static_cast<uint64_t>(WEAK_COST * (1 + lacking)))
                   : std::nullopt;
    }
    const Vector further{from.x + (to.x - from.x) / SAFE_SHARE,
                         from.y + (to.y - from.y) / SAFE_SHARE,
                         std::max(0.0, from.z + (to.z - from.z) / SAFE_SHARE)};
    return m_nodesMove && m_radios.Margin(nodes, from, further) < 0 ? RISKY_COST : 1;
}

void
Links::FindLinks(const Places& places)
{
    std::vector<std::pair<Vector, uint32_t>> present;
    double highest = 0;
    for (uint32_t node = 0; node < m_links.size(); ++node)
    {
        m_links[node].clear();
        if (const auto& place = places[node])
        {
            present.emplace_back(*place, node);
            highest = std::max(highest, present.back().first.z);
        }
    }
    // From west to east, so that only near pairs are put to the loss models.
    std::sort(present.begin(), present.end());
    const double furthest = m_radios.MaxLinkLength(highest);
    for (auto one = present.begin(); one != present.end(); ++one)
    {
        const auto& [here, node] = *one;
        for (auto next = one + 1; next != present.end() && next->first.x - here.x <= furthest;
             ++next)
        {
            const auto& [there, other] = *next;
            if (std::abs(there.y - here.y) > furthest)
            {
                continue;
            }
            if (const auto cost = CostOf({node, other}, here, there))
            {
                m_links[node].push_back({other, *cost});
                m_links[other].push_back({node, *cost});
            }
        }
    }
}

void
Links::FindParts()
{
    m_parts.assign(m_links.size(), UINT32_MAX);
    for (uint32_t first = 0; first < m_links.size(); ++first)
    {
        for (std::vector<uint32_t> open{first}; !open.empty();)
        {
            const uint32_t node = open.back();
            open.pop_back();
            if (m_parts[node] == UINT32_MAX)
            {
                m_parts[node] = first;
                for (const Link& link : m_links[node])
                {
                    open.push_back(link.neighbour);
                }
            }
        }
    }
}

Links::Tree
Links::TreeTowards(uint32_t root) const
{
    Tree tree(m_links.size());
    std::vector<uint64_t> costs(m_links.size(), UINT64_MAX);
    std::set<std::pair<uint64_t, uint32_t>> frontier{{costs[root] = 0, root}};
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

} // namespace compare
