// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_WIFI_H
#define MANET_COMPARE_WIFI_H

#include "radio/propagation.h"
#include "radio/radio.h"

#include "ns3/node-container.h"
#include "ns3/nstime.h"

namespace compare
{

/// Wi-Fi devices, alike but for their powers.
class WifiRadios : public Radios
{
  public:
    /// Throws BadInput.
    WifiRadios(const Options& options, const ns3::NodeContainer& nodes);

    bool HasReach() const override;
    double Margin(std::pair<uint32_t, uint32_t> nodes,
                  const ns3::Vector& from,
                  const ns3::Vector& to) const override;
    double WeakMargin() const override;
    double Reach() const override;
    double MaxLinkLength(double height) const override;
    Json::Members Results() const override;

    // wifi-frames.cc
    void OnHandOver(uint32_t node, HandOverSink sink) const override;
    void OnAttempt(uint32_t node, AttemptSink sink) const override;
    void OnAcknowledgement(uint32_t node, AcknowledgementSink sink) const override;
    void OnLoss(uint32_t node, LossSink sink) const override;
    void OnAir(uint32_t node, PacketSink sink) const override;
    uint32_t Queued(uint32_t node) const override;

  private:
    void Repair(double highest, bool hasRts);
    void WarnOfGrayZone(double mostHeardLoss) const;
    Json LinkDbm() const;

    Propagation m_propagation;
    std::vector<double> m_reductions; ///< Of each node's power, in dB
    double m_height;
    double m_txPower;  ///< In dBm
    double m_linkDbm;  ///< The least power at the receiver on a sound link
    double m_mostLoss; ///< That a data frame survives, in dB
    double m_weakMargin;
    ns3::Time m_standardSlot;
};

/// Sets the defaults of ns-3 that a user may then override.
void SetRadioDefaults();

} // namespace compare

#endif
