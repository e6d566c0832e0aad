// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_QUEUE_PRIORITY_H
#define ADAPTIVE_MANET_QUEUE_PRIORITY_H

#include "ns3/ipv4-header.h"
#include "ns3/net-device.h"

namespace ns3::manet
{

/// Says whether an IP packet should overtake others.
using IsUrgent = bool (*)(const Ipv4Header&);

/// Makes urgent packets, and those that are not IPv4, leave the device before the others.
void Prioritize(const Ptr<NetDevice>& device, IsUrgent isUrgent);

} // namespace ns3::manet

#endif
