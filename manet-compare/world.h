// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_WORLD_H
#define MANET_COMPARE_WORLD_H

#include "radio.h"

#include "ns3/ipv4-address.h"

namespace compare
{

/// The nodes, each with its movement, one radio, and an internet stack with the protocol.
struct World
{
    explicit World(const Options& options);

    ns3::NodeContainer nodes;
    Radios radios;
};

/// The address of a node: 10.0.0.1 for node 0, and so on.
ns3::Ipv4Address AddressOf(uint32_t node);

/// The node that would have an address.
uint32_t NodeAt(ns3::Ipv4Address address);

} // namespace compare

#endif
