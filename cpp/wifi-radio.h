// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_WIFI_RADIO_H
#define ADAPTIVE_MANET_WIFI_RADIO_H

#include "bridge.h"

#include "ns3/wifi-net-device.h"

namespace ns3::manet
{

/// What a driver knows of its own radio: its power, and what a frame needs to be received.
ffi::Radio DescribeRadio(const WifiNetDevice& device);

/// The power of that description alone, which is quick to read.
double TransmitDbm(const WifiNetDevice& device);

} // namespace ns3::manet

#endif
