// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_REPLAY_H
#define MANET_COMPARE_REPLAY_H

#include "measure/hindsight.h"
#include "measure/routes.h"

namespace compare
{

/// The log from which manet-lab draws a run: movement, links, each flow's paths, routes, and
/// changes of role. It only looks, so a run gives the same results with it and without.
class Replay
{
  public:
    Replay(const Options& options, const World& world);

    /// The log as JSON, once the run is over.
    std::string Finish(const Ledger& ledger, const Tracks& tracks, const Hindsight& hindsight);

    uint64_t Events() const;

  private:
    struct Routes
    {
        std::map<std::string, Table> latest; ///< By destination
        std::vector<Json> changes;
        bool areKnown{true};
    };

    void NoteTable(double time, uint32_t node, const std::optional<Table>& table);

    const Options& m_options;
    const Radios& m_radios;
    std::vector<Routes> m_routes;
    RouteWatch m_watch;
};

} // namespace compare

#endif
