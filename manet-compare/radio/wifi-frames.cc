// SPDX-License-Identifier: GPL-2.0-only

// What ns-3's Wi-Fi traces of its frames.

#include "ns3-module/model/internal/listen.h"
#include "radio/wifi.h"

#include "ns3/llc-snap-header.h"
#include "ns3/protocol-numbers.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

using namespace ns3;
using manet::Listen;

namespace compare
{
namespace
{

const WifiNetDevice&
WifiOf(const Radios& radios, uint32_t node)
{
    return *StaticCast<WifiNetDevice>(radios.Devices().Get(node));
}

Radios::Loss
LossOf(WifiMacDropReason reason)
{
    switch (reason)
    {
    case WIFI_MAC_DROP_REACHED_RETRY_LIMIT:
        return Radios::Loss::UNANSWERED;
    case WIFI_MAC_DROP_FAILED_ENQUEUE:
        return Radios::Loss::QUEUE_FULL;
    default:
        return Radios::Loss::QUEUE_TIMEOUT;
    }
}

void
ForEachMsdu(const WifiMpdu& frame, const Radios::PacketSink& visit)
{
    const WifiMacHeader& header = frame.GetHeader();
    if (header.IsQosData() && header.IsQosAmsdu())
    {
        for (const auto& [msdu, subframeHeader] : frame)
        {
            visit(*msdu);
        }
    }
    else if (header.HasData())
    {
        visit(*frame.GetPacket());
    }
}

} // namespace

void
WifiRadios::OnHandOver(uint32_t node, HandOverSink sink) const
{
    Listen<Ptr<const Packet>>(WifiOf(*this, node).GetMac(), "MacTx", [sink](const auto& frame) {
        LlcSnapHeader llc;
        const uint32_t size = frame->GetSize() - frame->PeekHeader(llc);
        sink(*frame, size, llc.GetType() == manet::ETHERTYPE_OF_IPV4);
    });
}

void
WifiRadios::OnAttempt(uint32_t node, AttemptSink sink) const
{
    Listen<WifiConstPsduMap, WifiTxVector, double>(
        WifiOf(*this, node).GetPhy(),
        "PhyTxPsduBegin",
        [sink](const WifiConstPsduMap& psdus, const auto&, auto) {
            sink(psdus.begin()->second->GetAddr1());
        });
}

void
WifiRadios::OnAcknowledgement(uint32_t node, AcknowledgementSink sink) const
{
    Listen<Ptr<const WifiMpdu>>(
        WifiOf(*this, node).GetMac(),
        "AckedMpdu",
        [sink](const auto& frame) { sink(frame->GetHeader().GetAddr1(), *frame->GetPacket()); });
}

void
WifiRadios::OnLoss(uint32_t node, LossSink sink) const
{
    Listen<WifiMacDropReason, Ptr<const WifiMpdu>>(
        WifiOf(*this, node).GetMac(),
        "DroppedMpdu",
        [sink](WifiMacDropReason reason, const Ptr<const WifiMpdu>& frame) {
            ForEachMsdu(*frame, [&](const Packet& msdu) {
                const Ptr<Packet> packet = msdu.Copy();
                packet->RemoveAtStart(
                    std::min(packet->GetSize(), LlcSnapHeader().GetSerializedSize()));
                sink(LossOf(reason), frame->GetHeader().GetAddr1(), *packet);
            });
        });
}

void
WifiRadios::OnAir(uint32_t node, PacketSink sink) const
{
    Listen<WifiConstPsduMap, WifiTxVector, double>(
        WifiOf(*this, node).GetPhy(),
        "PhyTxPsduBegin",
        [sink](const WifiConstPsduMap& psdus, const auto&, auto) {
            for (const auto& frame : *psdus.begin()->second)
            {
                ForEachMsdu(*frame, sink);
            }
        });
}

uint32_t
WifiRadios::Queued(uint32_t node) const
{
    const Ptr<WifiMac> mac = WifiOf(*this, node).GetMac();
    return mac->GetTxopQueue(mac->GetQosSupported() ? AC_BE : AC_BE_NQOS)->GetNPackets();
}

} // namespace compare
