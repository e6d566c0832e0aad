// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_RADIO_H
#define MANET_COMPARE_RADIO_H

#include "json.h"
#include "propagation.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace compare
{

/// One Wi-Fi device on each node, alike but for their powers, and on one channel.
class Radios
{
  public:
    /// Throws BadInput.
    Radios(const Options& options, const ns3::NodeContainer& nodes);

    const ns3::NetDeviceContainer& Devices() const;

    /// Whether the loss models say where a link ends. If not, the two below mean nothing.
    bool HasReach() const;

    /// Whether data frames cross between two nodes at these places in both directions, leaving out
    /// fading and other frames.
    bool Reaches(std::pair<uint32_t, uint32_t> nodes,
                 const ns3::Vector& from,
                 const ns3::Vector& to) const;

    /// How far that is at the full power and the nodes' median height at the start, in m.
    double Reach() const;

    /// The transmit power and the reach.
    Json::Members Results() const;

  private:
    Propagation m_propagation;
    ns3::NetDeviceContainer m_devices;
    std::vector<double> m_reductions; ///< Of each node's power, in dB
    double m_height;
    double m_txPower;  ///< In dBm
    double m_mostLoss; ///< That a data frame survives, in dB
};

/// Sets the defaults of ns-3 that a user may then override.
void SetRadioDefaults();

} // namespace compare

#endif
