// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_LINKS_H
#define MANET_COMPARE_LINKS_H

#include "radio/radio.h"

#include <map>
#include <optional>

namespace compare
{

/// Where each node is, unless it is absent.
using Places = std::vector<std::optional<ns3::Vector>>;

/// The true links between nodes at some places. It needs radios with a reach.
class Links
{
  public:
    /// Where nodes move, paths avoid a link that is about to break.
    Links(const Radios& radios, bool nodesMove);

    /// Replaces those that it had.
    void Find(const Places& places);

    /// On the cheapest path, if there is a path.
    std::optional<uint32_t> NextHop(uint32_t from, uint32_t to);

    bool AreConnected(uint32_t one, uint32_t other) const;

    /// For each node, the first node that it is connected to.
    const std::vector<uint32_t>& Parts() const;

    /// The links but for the weak ones, in order, each from its lower node.
    std::vector<std::pair<uint32_t, uint32_t>> SoundPairs() const;

  private:
    using Tree = std::vector<std::optional<uint32_t>>;

    struct Link
    {
        uint32_t neighbour;
        uint64_t cost;
    };

    void FindLinks(const Places& places);
    void FindParts();
    std::optional<uint64_t> CostOf(std::pair<uint32_t, uint32_t> nodes,
                                   const ns3::Vector& from,
                                   const ns3::Vector& to) const;
    Tree TreeTowards(uint32_t root) const;

    const Radios& m_radios;
    bool m_nodesMove;
    std::vector<std::vector<Link>> m_links;
    std::vector<uint32_t> m_parts;
    std::map<uint32_t, Tree> m_trees;
};

} // namespace compare

#endif
