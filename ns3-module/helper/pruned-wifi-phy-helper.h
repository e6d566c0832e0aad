// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRUNED_WIFI_PHY_HELPER_H
#define PRUNED_WIFI_PHY_HELPER_H

#include "ns3/wifi-channel-pruner.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3
{

/**
 * Takes the place of YansWifiPhyHelper, on the same YansWifiChannel and with the same results.
 * Its PHYs spend no event on a signal that the receiver would discard as too weak.
 *
 * WifiChannelPruner has the attributes.
 */
class PrunedWifiPhyHelper : public YansWifiPhyHelper
{
  public:
    PrunedWifiPhyHelper();
};

} // namespace ns3

#endif
