// SPDX-License-Identifier: GPL-2.0-only

#include "radio/disk.h"

#include "base/bad-input.h"
#include "ns3-module/model/internal/listen.h"
#include "options/defaults.h"
#include "radio/absence.h"

#include "ns3/disk-helper.h"

#include <cmath>

using namespace ns3;
using manet::Listen;

namespace compare
{
namespace
{

class DiskRadios : public Radios
{
  public:
    DiskRadios(const Options& options, const NodeContainer& nodes)
    {
        DiskHelper disk;
        if (!HasUserDefault(DiskChannel::GetTypeId(), "Range"))
        {
            disk.SetRange(options.range());
        }
        disk.SetRate(DataRate(std::llround(1e6 * options.rate())));
        m_devices = disk.Install(nodes);
        // ns-3 takes a size of 0 for the largest.
        Require(DiskOf(0)->GetQueue()->GetMaxSize().GetValue() != UINT32_MAX,
                "--radio=disk: its queue must hold at least one packet");
        m_air = &DiskOf(0)->GetAir();
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            DiskOf(node)->SetOffWhile(
                [presence = Presence(*nodes.Get(node))] { return presence.IsAbsent(); });
        }
    }

    // clang-format off
    bool HasReach() const override { return true; }
    double WeakMargin() const override { return 0; }
    double Reach() const override { return m_air->GetRange(); }
    double MaxLinkLength(double /* height */) const override { return 1.001 * Reach(); }
    // clang-format on

    double Margin(std::pair<uint32_t, uint32_t> /* nodes */,
                  const Vector& from,
                  const Vector& to) const override
    {
        return m_air->GetMargin(CalculateDistance(from, to));
    }

    Json::Members Results() const override
    {
        return {{"tx_power_dbm", std::round(100 * m_air->GetTxPower()) / 100},
                {"reach_m", Reach()},
                {"link_dbm", DiskChannel::EDGE_DBM},
                {"coverage_class", Json()},
                {"slot_us", Json()}};
    }

    void OnHandOver(uint32_t node, HandOverSink sink) const override
    {
        Listen<Ptr<const Packet>>(DiskOf(node), "MacTx", [sink](const auto& packet) {
            // IP begins with its version, and ARP with 0.
            uint8_t first = 0;
            packet->CopyData(&first, 1);
            sink(*packet, packet->GetSize(), first >> 4 == 4);
        });
    }

    void OnAttempt(uint32_t node, AttemptSink sink) const override
    {
        Listen<const DiskFrame&>(DiskOf(node), "Sent", [sink](const DiskFrame& frame) {
            sink(frame.to);
        });
    }

    void OnAcknowledgement(uint32_t node, AcknowledgementSink sink) const override
    {
        Listen<const DiskFrame&>(DiskOf(node), "Sent", [sink](const DiskFrame& frame) {
            if (frame.isAcknowledged)
            {
                sink(frame.to, *frame.packet);
            }
        });
    }

    void OnLoss(uint32_t node, LossSink sink) const override
    {
        Listen<const DiskFrame&>(DiskOf(node), "Sent", [sink](const DiskFrame& frame) {
            if (!frame.isAcknowledged && !frame.to.IsGroup())
            {
                sink(Loss::UNANSWERED, frame.to, *frame.packet);
            }
        });
        Listen<Ptr<const Packet>>(DiskOf(node)->GetQueue(), "Drop", [sink](const auto& packet) {
            sink(Loss::QUEUE_FULL, Mac48Address(), *packet);
        });
    }

    void OnAir(uint32_t node, PacketSink sink) const override
    {
        Listen<Ptr<const Packet>>(DiskOf(node)->GetQueue(), "Dequeue", [sink](const auto& packet) {
            sink(*packet);
        });
    }

    uint32_t Queued(uint32_t node) const override
    {
        return DiskOf(node)->GetQueue()->GetNPackets();
    }

  private:
    Ptr<DiskNetDevice> DiskOf(uint32_t node) const
    {
        return StaticCast<DiskNetDevice>(m_devices.Get(node));
    }

    const DiskChannel* m_air;
};

} // namespace

std::unique_ptr<Radios>
MakeDiskRadios(const Options& options, const NodeContainer& nodes)
{
    return std::make_unique<DiskRadios>(options, nodes);
}

} // namespace compare
