// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_TRACKS_H
#define MANET_COMPARE_TRACKS_H

#include "measure/energy.h"
#include "radio/absence.h"
#include "radio/links.h"

#include "ns3/mobility-model.h"

namespace compare
{

/// Where the nodes were at any time of a run that is over. To ask a node during the run would round
/// its position and so change the run, so this only listens to its turns.
class Tracks
{
  public:
    struct Point
    {
        ns3::Time at;
        ns3::Vector place;
    };

    struct OfNode
    {
        std::vector<Point> points; ///< It goes straight from one to the next
        Spans absences;
        std::optional<ns3::Time> death;
    };

    /// Whether a node with an empty battery counts as absent. When it dies depends on the protocol.
    enum class Deaths
    {
        COUNT,
        IGNORE,
    };

    explicit Tracks(const ns3::NodeContainer& nodes);

    /// Call it when the run is over, and before the others.
    void Close(const Energy& energy);

    const std::vector<OfNode>& All() const;
    std::optional<ns3::Vector> PlaceOf(uint32_t node, const ns3::Time& time, Deaths deaths) const;
    Places PlacesAt(const ns3::Time& time, Deaths deaths) const;

    /// Whether a sound link joined two living nodes. It needs radios with a reach.
    bool WereInReach(std::pair<uint32_t, uint32_t> nodes,
                     const ns3::Time& time,
                     const Radios& radios) const;

    /// Whether no node ever moved, left or died.
    bool AreStill() const;
    bool HasDeaths() const;

  private:
    void NoteTurn(uint32_t node, const ns3::MobilityModel& movement);

    ns3::NodeContainer m_nodes;
    std::vector<OfNode> m_tracks;
    bool m_areStill{true};
    bool m_hasDeaths{false};
};

} // namespace compare

#endif
