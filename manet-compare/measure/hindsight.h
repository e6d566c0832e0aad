// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_HINDSIGHT_H
#define MANET_COMPARE_HINDSIGHT_H

#include "measure/ledger.h"
#include "measure/tracks.h"

namespace compare
{

/// Sets what became of the datagrams against the true links, once the run is over. Where the radios
/// have no reach, no question about a link has an answer.
class Hindsight
{
  public:
    /// In ms, by name.
    using Parts = std::vector<std::pair<const char*, double>>;

    Hindsight(const Ledger& ledger, const Tracks& tracks, const Radios& radios);

    /// Whether a path joined a flow's ends. Batteries play no part, so it is the same for every
    /// protocol.
    std::optional<bool> HadPath(uint32_t flow, const ns3::Time& time);

    /// Whether a sound link led to the next hop when the datagram was dropped.
    std::optional<bool> WasInReach(const Journey& journey) const;

    /// Its stages, with the time that routing had no path to offer as a part of its own.
    Parts PartsOf(const Delay& delay);

    /// `path_share`, `losses` and `delay_parts_ms`.
    Json::Members Results();

  private:
    /// At the start of a step of Topology::REFRESH_MS.
    bool WereConnected(uint32_t one, uint32_t other, int64_t step, Tracks::Deaths deaths);
    Json PathShare();
    Json Losses() const;

    const Ledger& m_ledger;
    const Tracks& m_tracks;
    const Radios& m_radios;
    const ns3::Time m_step;
    Links m_links;
    std::set<std::vector<uint32_t>> m_distinctParts;
    std::map<std::pair<int64_t, Tracks::Deaths>, const std::vector<uint32_t>*> m_partsAt;
};

} // namespace compare

#endif
