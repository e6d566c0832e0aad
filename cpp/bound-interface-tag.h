// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_BOUND_INTERFACE_TAG_H
#define ADAPTIVE_MANET_BOUND_INTERFACE_TAG_H

#include "ns3/tag.h"

#include <ostream>

namespace ns3::manet
{

/// Carries the interface that a socket is bound to through loopback.
class BoundInterfaceTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::manet::BoundInterfaceTag")
                                      .SetParent<Tag>()
                                      .SetGroupName("AdaptiveManet")
                                      .AddConstructor<BoundInterfaceTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(interface);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(interface);
    }

    void Deserialize(TagBuffer buffer) override
    {
        interface = buffer.ReadU32();
    }

    void Print(std::ostream& os) const override
    {
        os << "interface=" << interface;
    }

    uint32_t interface = 0; ///< 0, which is loopback, if the socket is not bound
};

} // namespace ns3::manet

#endif
