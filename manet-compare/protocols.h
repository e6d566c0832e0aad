// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_PROTOCOLS_H
#define MANET_COMPARE_PROTOCOLS_H

#include "options.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace compare
{

/// What --protocol accepts.
std::vector<std::string> ProtocolNames();

/// What --set can name for the chosen protocol.
std::vector<std::string> AttributeNames(const Options& options);

/// Throws BadInput unless the protocols have the attributes, and take the values.
void CheckProtocols(const Options& options);

/// Installs the internet stack with each node's protocol, and ARP repair if it is asked for.
void InstallProtocols(const Options& options, const ns3::NodeContainer& nodes);

/// Lets Simulator::Destroy dispose of the protocol.
void PrepareForDisposal(const ns3::NetDeviceContainer& devices);

} // namespace compare

#endif
