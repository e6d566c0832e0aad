// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_ROUTES_H
#define MANET_COMPARE_ROUTES_H

#include "measure/tables.h"
#include "measure/tracks.h"

namespace compare
{

/// Those of --routesAt, in order. Throws BadInput.
std::vector<double> TimesOfRoutes(const Options& options);

/// Looks at every node's table at some times.
class RouteWatch
{
  public:
    /// Takes the time, the node and its table. The times rise.
    using Sink = std::function<void(double, uint32_t, const std::optional<Table>&)>;

    RouteWatch(const Options& options, const World& world, std::vector<double> times, Sink sink);

    /// After the run. Only then come the oracle's, since to ask it would change what it knows.
    void Finish(const Tracks& tracks) const;

    /// How many the looks have added to the simulator's.
    uint64_t Events() const;

    const std::vector<double>& Times() const;

  private:
    const Options& m_options;
    const World& m_world;
    std::vector<double> m_times;
    Sink m_sink;
    uint64_t m_events{0};
};

/// What --routesAt adds to the results.
class RouteList
{
  public:
    RouteList(const Options& options, const World& world);

    Json Finish(const Tracks& tracks);
    uint64_t Events() const;

  private:
    void Add(double time, uint32_t node, const std::optional<Table>& table);

    std::vector<Json> m_rows;
    bool m_hasWarned{false};
    RouteWatch m_watch;
};

} // namespace compare

#endif
