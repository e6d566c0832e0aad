// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-feedback.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"

namespace ns3::manet
{
namespace
{

/// 802.11's short retry limit: the evidence on which the MAC itself gives up a frame.
constexpr uint32_t UNANSWERED_LIMIT = 7;

/// The most stations counted, since a sender can claim any address.
constexpr size_t MAX_STATIONS = 4096;

} // namespace

template <typename Hook>
void
WifiFeedback::ForEachTrace(Hook hook)
{
    hook(*m_phy, "MonitorSnifferRx", MakeCallback(&WifiFeedback::OnSniffed, this));
    hook(*m_mac, "AckedMpdu", MakeCallback(&WifiFeedback::OnAcked, this));
    hook(*m_mac, "MpduResponseTimeout", MakeCallback(&WifiFeedback::OnMpduUnanswered, this));
    hook(*m_mac, "PsduResponseTimeout", MakeCallback(&WifiFeedback::OnPsduUnanswered, this));
    hook(*m_mac, "DroppedMpdu", MakeCallback(&WifiFeedback::OnDropped, this));
}

WifiFeedback::WifiFeedback(const Ptr<WifiNetDevice>& device,
                           FailureHandler onFailure,
                           RecoveryHandler onRecovery)
    : m_mac(device->GetMac()),
      m_phy(device->GetPhy()),
      m_queue(m_mac->GetTxopQueue(m_mac->GetQosSupported() ? AC_BE : AC_BE_NQOS)),
      m_onFailure(std::move(onFailure)),
      m_onRecovery(std::move(onRecovery))
{
    ForEachTrace([](Object& source, const std::string& name, const CallbackBase& sink) {
        const bool connected = source.TraceConnectWithoutContext(name, sink);
        NS_ABORT_MSG_UNLESS(connected, "adaptive-manet needs the Wi-Fi trace source " << name);
    });
}

WifiFeedback::~WifiFeedback()
{
    ForEachTrace([](Object& source, const std::string& name, const CallbackBase& sink) {
        source.TraceDisconnectWithoutContext(name, sink);
    });
}

std::optional<SignalNoiseDbm>
WifiFeedback::CurrentSignal() const
{
    // The PHY traces a frame in the event that delivers it.
    return m_signalAt == Simulator::Now() ? std::optional(m_signal) : std::nullopt;
}

size_t
WifiFeedback::CountQueued() const
{
    return m_queue->GetNPackets();
}

void
WifiFeedback::OnSniffed(Ptr<const Packet> /* frame */,
                        uint16_t /* frequency */,
                        WifiTxVector /* txVector */,
                        MpduInfo /* aggregate */,
                        SignalNoiseDbm signal,
                        uint16_t /* station */)
{
    m_signal = signal;
    m_signalAt = Simulator::Now();
}

void
WifiFeedback::OnAcked(Ptr<const WifiMpdu> mpdu)
{
    const Mac48Address station = mpdu->GetHeader().GetAddr1();
    m_unanswered.erase(station);
    if (m_failed.erase(station) != 0)
    {
        m_onRecovery(station);
    }
}

void
WifiFeedback::OnMpduUnanswered(uint8_t /* reason */,
                               Ptr<const WifiMpdu> mpdu,
                               const WifiTxVector& /* txVector */)
{
    if (m_unanswered.size() >= MAX_STATIONS)
    {
        m_unanswered.clear();
        m_failed.clear();
    }
    ++m_unanswered[mpdu->GetHeader().GetAddr1()];
}

void
WifiFeedback::OnPsduUnanswered(uint8_t reason,
                               Ptr<const WifiPsdu> psdu,
                               const WifiTxVector& txVector)
{
    OnMpduUnanswered(reason, *psdu->begin(), txVector);
}

void
WifiFeedback::OnDropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    const WifiMacHeader& header = mpdu->GetHeader();
    const Mac48Address station = header.GetAddr1();
    // Under Block Ack a frame for a lost station grows old instead of reaching the retry limit.
    // A frame that grows old, or finds the queue full, while its station answers is congestion.
    const auto unanswered = m_unanswered.find(station);
    const bool silent = unanswered != m_unanswered.end() && unanswered->second >= UNANSWERED_LIMIT;
    const bool grewOld =
        reason == WIFI_MAC_DROP_EXPIRED_LIFETIME || reason == WIFI_MAC_DROP_QOS_OLD_PACKET;
    if (station.IsGroup() || !(reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT || (grewOld && silent)))
    {
        return;
    }

    m_failed.insert(station);
    if (!header.HasData())
    {
        m_onFailure(station, nullptr);
    }
    else if (header.IsQosData() && header.IsQosAmsdu())
    {
        for (const auto& [msdu, subframeHeader] : *mpdu)
        {
            ReportLost(station, msdu);
        }
    }
    else
    {
        ReportLost(station, mpdu->GetPacket());
    }
}

void
WifiFeedback::ReportLost(Mac48Address station, const Ptr<const Packet>& msdu)
{
    const Ptr<Packet> packet = msdu->Copy();
    LlcSnapHeader llc;
    const bool isIp = packet->GetSize() >= llc.GetSerializedSize() &&
                      packet->RemoveHeader(llc) != 0 &&
                      llc.GetType() == Ipv4L3Protocol::PROT_NUMBER;
    m_onFailure(station, isIp ? packet : nullptr);
}

} // namespace ns3::manet
