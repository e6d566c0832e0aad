// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_WIFI_FEEDBACK_H
#define ADAPTIVE_MANET_WIFI_FEEDBACK_H

#include "ns3/phy-entity.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <functional>
#include <map>
#include <optional>
#include <set>

namespace ns3::manet
{

/// What a Wi-Fi device knows about its links: which have failed, and how strong a frame was.
class WifiFeedback
{
  public:
    /// Takes the station that did not answer, and the IP packet for it, or null for another frame.
    using FailureHandler = std::function<void(Mac48Address, Ptr<const Packet>)>;

    using RecoveryHandler = std::function<void(Mac48Address)>;

    /// \param device the device to watch
    /// \param onFailure called in the middle of a frame exchange, once for each packet lost
    /// \param onRecovery called likewise, at a station's first answer after a failure
    WifiFeedback(const Ptr<WifiNetDevice>& device,
                 FailureHandler onFailure,
                 RecoveryHandler onRecovery);
    ~WifiFeedback();
    WifiFeedback(const WifiFeedback&) = delete;
    WifiFeedback& operator=(const WifiFeedback&) = delete;

    /// The signal of the frame that is being delivered. A part of an aggregate has none.
    std::optional<SignalNoiseDbm> CurrentSignal() const;

    /// How many frames without priority wait in the MAC.
    size_t CountQueued() const;

  private:
    template <typename Hook>
    void ForEachTrace(Hook hook);

    void OnSniffed(Ptr<const Packet> frame,
                   uint16_t frequency,
                   WifiTxVector txVector,
                   MpduInfo aggregate,
                   SignalNoiseDbm signal,
                   uint16_t station);
    void OnAcked(Ptr<const WifiMpdu> mpdu);
    void OnMpduUnanswered(uint8_t reason, Ptr<const WifiMpdu> mpdu, const WifiTxVector& txVector);
    void OnPsduUnanswered(uint8_t reason, Ptr<const WifiPsdu> psdu, const WifiTxVector& txVector);
    void OnDropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void ReportLost(Mac48Address station, const Ptr<const Packet>& msdu);

    Ptr<WifiMac> m_mac;
    Ptr<WifiPhy> m_phy;
    Ptr<WifiMacQueue> m_queue;
    FailureHandler m_onFailure;
    RecoveryHandler m_onRecovery;
    SignalNoiseDbm m_signal{};
    Time m_signalAt{-1};
    std::map<Mac48Address, uint32_t> m_unanswered; ///< Transmissions since the last answer
    std::set<Mac48Address> m_failed;               ///< Reported, and not heard from since
};

} // namespace ns3::manet

#endif
