// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_RADIO_H
#define MANET_COMPARE_RADIO_H

#include "base/json.h"

#include "ns3/mac48-address.h"
#include "ns3/net-device-container.h"
#include "ns3/node.h"
#include "ns3/vector.h"

#include <functional>

namespace compare
{

/// One device on each node, all on one channel.
class Radios
{
  public:
    enum class Loss
    {
        UNANSWERED,
        QUEUE_FULL,
        QUEUE_TIMEOUT,
    };

    /// Takes a frame with its payload, the size of that without any link header, and whether it is
    /// IP.
    using HandOverSink = std::function<void(const ns3::Packet&, uint32_t, bool)>;
    /// These take the addressee.
    using AttemptSink = std::function<void(ns3::Mac48Address)>;
    using AcknowledgementSink = std::function<void(ns3::Mac48Address, const ns3::Packet&)>;
    /// Takes each packet of a frame.
    using PacketSink = std::function<void(const ns3::Packet&)>;
    /// Takes each packet of the frame, without the link's headers. A full queue may know no
    /// addressee.
    using LossSink = std::function<void(Loss, ns3::Mac48Address, const ns3::Packet&)>;

    Radios() = default;
    Radios(const Radios&) = delete;
    Radios& operator=(const Radios&) = delete;
    virtual ~Radios() = default;

    const ns3::NetDeviceContainer& Devices() const
    {
        return m_devices;
    }

    std::map<ns3::Mac48Address, uint32_t> NodesByAddress() const
    {
        std::map<ns3::Mac48Address, uint32_t> nodes;
        for (uint32_t node = 0; node < m_devices.GetN(); ++node)
        {
            nodes[ns3::Mac48Address::ConvertFrom(m_devices.Get(node)->GetAddress())] = node;
        }
        return nodes;
    }

    /// Whether it is known where a link ends. If not, the four below mean nothing.
    virtual bool HasReach() const = 0;

    /// By how many dB data frames cross between two nodes at these places in both directions,
    /// leaving out fading and other frames. From 0 on it is a sound link.
    virtual double Margin(std::pair<uint32_t, uint32_t> nodes,
                          const ns3::Vector& from,
                          const ns3::Vector& to) const = 0;

    /// How many dB a weak link may lack, over which short frames, or those that fading helps, still
    /// get through.
    virtual double WeakMargin() const = 0;

    /// How long a sound link can be at the full power and the nodes' median height at the start.
    virtual double Reach() const = 0;

    /// A length that no link between nodes up to some height exceeds, not even a weak one.
    virtual double MaxLinkLength(double height) const = 0;

    /// The transmit power, the reach and the slot.
    virtual Json::Members Results() const = 0;

    /// What happens at a node's radio: it is handed a packet, puts a frame on the air, has one
    /// acknowledged, or gives one up.
    virtual void OnHandOver(uint32_t node, HandOverSink sink) const = 0;
    virtual void OnAttempt(uint32_t node, AttemptSink sink) const = 0;
    virtual void OnAcknowledgement(uint32_t node, AcknowledgementSink sink) const = 0;
    virtual void OnLoss(uint32_t node, LossSink sink) const = 0;

    /// A packet's wait in the radio is over, and its frame begins. Retries may call it again.
    virtual void OnAir(uint32_t node, PacketSink sink) const = 0;

    /// How many frames without priority wait in a node's radio.
    virtual uint32_t Queued(uint32_t node) const = 0;

  protected:
    ns3::NetDeviceContainer m_devices;
};

} // namespace compare

#endif
