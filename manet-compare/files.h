// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_FILES_H
#define MANET_COMPARE_FILES_H

#include "plan.h"

#include "ns3/waypoint.h"

/// The two plain formats into which manet-lab turns people's files. Both readers throw BadInput.
namespace compare
{

/// Each node's waypoints, from lines of `node time x y`.
std::vector<std::vector<ns3::Waypoint>> ReadMovement(const Options& options);

/// Flows, from lines of `source destination start stop packetRate payload`. They end at --stop.
std::vector<Flow> ReadFlows(const Options& options);

} // namespace compare

#endif
