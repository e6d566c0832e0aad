// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_OUTSIDE_PROTOCOLS_H
#define ADAPTIVE_MANET_OUTSIDE_PROTOCOLS_H

#include <map>
#include <string>
#include <vector>

namespace ns3::manet
{

/// \return the names of the outside crates' protocols. NAME is `ns3::NAME::RoutingProtocol`.
const std::vector<std::string>& GetOutsideProtocols();

/**
 * \param protocol a protocol's name
 * \return the attributes under which the conformance suites run it
 */
std::map<std::string, std::string> GetTestAttributes(const std::string& protocol);

} // namespace ns3::manet

#endif
