// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_WIFI_TX_POWER_H
#define ADAPTIVE_MANET_WIFI_TX_POWER_H

#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <list>

namespace ns3::manet
{

/**
 * Makes a Wi-Fi device transmit chosen packets below its own power.
 *
 * A rate manager picks the power level and is not shown the packet, so this moves the PHY's whole
 * range of levels for the instant in which such a frame starts.
 */
class WifiTxPower
{
  public:
    explicit WifiTxPower(const Ptr<WifiNetDevice>& device);
    ~WifiTxPower();
    WifiTxPower(const WifiTxPower&) = delete;
    WifiTxPower& operator=(const WifiTxPower&) = delete;

    /// Sets how many dB lower this node transmits the packet, in place of any earlier choice.
    void Mark(Packet& packet, double reductionDb) const;

  private:
    class Radio;

    uint32_t m_node;
    std::list<Radio> m_radios;
};

} // namespace ns3::manet

#endif
