// SPDX-License-Identifier: GPL-2.0-only

#include "pruned-wifi-phy-helper.h"

#include "ns3-module/model/internal/ns3-version.h"

#include "ns3/pruned-wifi-phy.h"

namespace ns3
{

PrunedWifiPhyHelper::PrunedWifiPhyHelper()
{
    ADAPTIVE_MANET_PHY_FACTORIES.front().SetTypeId(PrunedWifiPhy::GetTypeId());
}

} // namespace ns3
