// SPDX-License-Identifier: GPL-2.0-only

// Every test of the ns-3 version that the module makes.

#ifndef ADAPTIVE_MANET_NS3_VERSION_H
#define ADAPTIVE_MANET_NS3_VERSION_H

#include "ns3/energy-source-container.h"

namespace ns3::manet
{

#if ADAPTIVE_MANET_NS3_MINOR >= 42
using EnergySources = energy::EnergySourceContainer;
#else
using EnergySources = EnergySourceContainer;
#endif

} // namespace ns3::manet

#endif
