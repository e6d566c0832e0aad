// SPDX-License-Identifier: GPL-2.0-only

#include "measure/stamp.h"

#include "ns3-module/model/internal/value-tag.h"

#include "ns3/tcp-header.h"

#include <utility>

using namespace ns3;

namespace compare
{
namespace
{

/// On the whole payload, its number and source. On its first byte, a node that has sent it.
struct Stamp
{
    static constexpr const char* NAME = "compare::Stamp";

    void Print(std::ostream& os) const
    {
        os << (isVisit ? "node=" : "number=") << value;
    }

    bool isVisit{false};
    uint32_t value{0};
    uint32_t source{0};
};

/// Room for which a path gets at once, since each frame is read several times.
constexpr size_t USUAL_HOPS = 16;

using StampTag = manet::ValueTag<Stamp>;

template <typename Visitor>
void
ForEachStamp(const Packet& packet, Visitor visit)
{
    static const TypeId type = StampTag::GetTypeId();
    for (ByteTagIterator tags = packet.GetByteTagIterator(); tags.HasNext();)
    {
        const ByteTagIterator::Item item = tags.Next();
        if (item.GetTypeId() == type)
        {
            StampTag tag;
            item.GetTag(tag);
            visit(tag.value, item);
        }
    }
}

void
AddVisit(const Packet& packet, uint32_t node, uint32_t offset)
{
    packet.AddByteTag(StampTag(Stamp{true, node}), offset, offset + 1);
}

} // namespace

void
StampSegment(const Packet& segment, uint32_t source)
{
    segment.AddByteTag(StampTag(Stamp{false, SEGMENT, source}));
    TcpHeader header;
    if (const uint32_t size = segment.PeekHeader(header); size < segment.GetSize())
    {
        AddVisit(segment, source, size);
    }
}

Ptr<Packet>
StampedPayload(uint32_t number, uint32_t size, uint32_t source)
{
    auto payload = Create<Packet>(size);
    payload->AddByteTag(StampTag(Stamp{false, number, source}));
    AddVisit(*payload, source, 0);
    return payload;
}

void
StampVisit(const Packet& packet, uint32_t node)
{
    std::optional<uint32_t> offset;
    ForEachStamp(packet, [&](const Stamp& stamp, const ByteTagIterator::Item& item) {
        // The source is there already, and so is a node that tries another next hop.
        if (stamp.isVisit)
        {
            offset = stamp.value == node ? std::nullopt : std::optional(item.GetStart());
        }
    });
    if (offset)
    {
        AddVisit(packet, node, *offset);
    }
}

std::optional<Contents>
ContentsOf(const Packet& packet)
{
    Contents contents{};
    uint32_t start = 0;
    ForEachStamp(packet, [&](const Stamp& stamp, const ByteTagIterator::Item& item) {
        if (stamp.isVisit)
        {
            // What TCP hands over may be of several segments. The last one counts.
            if (std::exchange(start, item.GetStart()) != item.GetStart())
            {
                contents.path.clear();
            }
            contents.hasStart = true;
            contents.path.reserve(USUAL_HOPS);
            contents.path.push_back(stamp.value);
        }
        else
        {
            contents.number = stamp.value;
            contents.source = stamp.source;
            contents.payloadSize += item.GetEnd() - item.GetStart();
        }
    });
    return contents.payloadSize > 0 ? std::optional(contents) : std::nullopt;
}

} // namespace compare
