// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_JOURNEYS_H
#define MANET_COMPARE_JOURNEYS_H

#include "measure/delivery.h"
#include "measure/stamp.h"

#include <array>
#include <unordered_map>

namespace compare
{

/// What a datagram's time is spent on. At each node it goes through the first four.
enum class Stage : uint8_t
{
    ROUTING, ///< From its arrival until IP sends it on
    ARP,
    QUEUE,  ///< In the queue disc and the radio, until its first frame begins
    AIR,    ///< Until the next node has it
    FAILED, ///< The last three, in an attempt that ended in a drop
    TCP,    ///< All of its time, since TCP's segments are not followed
};

/// In the order of Stage.
constexpr std::array STAGE_NAMES{"routing", "arp", "queue", "air", "failed", "tcp"};

/// That of one datagram, or the sum of several.
struct Delay
{
    /// A span of Stage::ROUTING.
    struct Hold
    {
        ns3::Time from;
        ns3::Time until;
        uint32_t node;
        uint32_t destination;
    };

    ns3::Time& operator[](Stage stage);
    void Add(const Delay& other);

    std::array<ns3::Time, STAGE_NAMES.size()> parts;
    std::vector<Hold> holds;
};

/// The way of one copy of a datagram: that which arrived, or was dropped last, or got furthest.
struct Journey
{
    struct Hop
    {
        uint32_t node;
        std::optional<ns3::Time> reached; ///< Of TCP's, only the ends have one
    };

    std::vector<Hop> hops;           ///< From the source on
    uint32_t lastNode{0};            ///< Which received it, dropped it, or was last seen to have it
    std::optional<ns3::Time> end;    ///< When it was received or dropped
    std::optional<uint32_t> nextHop; ///< To which it was dropped, if that is known
    Delay delay;                     ///< If it arrived
};

/// Follows the datagrams from node to node.
class Journeys
{
  public:
    /// Stage::ROUTING stands for an arrival. A fragment counts only if it is the first.
    void Enter(const Contents& contents, uint32_t node, Stage stage);
    void Drop(const Contents& contents, uint32_t node, std::optional<uint32_t> nextHop);
    void Forget(uint32_t number);

    Journey OfDelivered(uint32_t number, const Datagram& datagram, const Flow& flow) const;
    Journey OfLost(uint32_t number,
                   const Datagram& datagram,
                   const Flow& flow,
                   bool wasDropped) const;

  private:
    static constexpr uint16_t NONE = UINT16_MAX;

    /// A node, and the hops that a copy has made to it. Small, since a lost datagram keeps its own.
    struct Stay
    {
        uint16_t node;
        uint16_t depth;

        bool operator==(const Stay& other) const
        {
            return node == other.node && depth == other.depth;
        }
    };

    struct Event
    {
        int64_t at; ///< In time steps
        Stay stay;
        uint16_t peer; ///< The node before, or of a drop the next hop
        Stage stage;   ///< FAILED for a drop
    };

    using Events = std::vector<Event>;

    static Stay StayOf(const Contents& contents, uint32_t node);
    static std::vector<Journey::Hop> HopsTo(Stay last,
                                            const Events& events,
                                            const Datagram& datagram,
                                            const Flow& flow);
    const Events& EventsOf(uint32_t number) const;

    std::unordered_map<uint32_t, Events> m_events;
};

} // namespace compare

#endif
