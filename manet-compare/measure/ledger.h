// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_LEDGER_H
#define MANET_COMPARE_LEDGER_H

#include "measure/delivery.h"
#include "measure/energy.h"
#include "measure/journeys.h"
#include "measure/partitions.h"

#include "ns3/packet.h"

#include <set>

namespace compare
{

/// What happened to each datagram and what went on the air, and the results that follow.
class Ledger
{
  public:
    /// The cause of a drop by an attacker.
    static constexpr char DELIBERATE[] = "deliberate";
    /// These two become `partitioned` if no path existed while the datagram waited.
    static constexpr char NO_ROUTE[] = "no_route";
    static constexpr char TCP_GAVE_UP[] = "tcp_gave_up";

    struct Change
    {
        ns3::Time at;
        uint32_t node;
        std::string trace;
        std::string before;
        std::string value;
    };

    struct Overhead
    {
        uint64_t controlPackets{0};
        uint64_t controlBytes{0};
        uint64_t arpPackets{0};
        uint64_t dataTransmissions{0};
        uint64_t relayed{0}; ///< Those of them that are of another node's data
    };

    Ledger(const Options& options, std::vector<Flow> flows, const Radios& radios);

    /// Enters a datagram that an application sends now, and returns its number.
    uint32_t Offer(uint32_t flow);

    /// A second of a bulk flow begins. How much it offers depends on the protocol, and this does
    /// not.
    void NoteBulkSecond(uint32_t flow);

    /// A packet enters a stage of its stay at a node.
    void Follow(const ns3::Packet& packet, uint32_t node, Stage stage);

    /// A datagram reached its application, over those senders.
    void Deliver(uint32_t number, const std::vector<uint32_t>& path);

    /// A node dropped a packet. A datagram that never arrives is lost to its last such cause.
    void Drop(const ns3::Packet& packet,
              const char* cause,
              uint32_t node,
              std::optional<uint32_t> nextHop = {});

    /// Its source did.
    void Drop(uint32_t number, const char* cause);

    /// A drop that may only follow from an earlier one, which then stays the cause.
    void DropAgain(const ns3::Packet& packet, const char* cause, uint32_t node);

    /// A node handed a frame to its radio, with `size` bytes of IP or else of ARP.
    void Transmit(const ns3::Packet& frame, uint32_t size, bool isIp, uint32_t node);

    /// A packet is still in some queue at the end of the run.
    void NoteWaiting(const ns3::Packet& packet);

    /// Gives their causes to the datagrams that nothing has dropped. Call it after NoteWaiting.
    void Close();

    /// One of our protocols counts a message or a drop under its own name for it.
    void NoteOwn(const std::string& table, const std::string& name, double amount = 1);

    /// One of our protocols changed a mode, state or role.
    void NoteChange(uint32_t node,
                    const std::string& trace,
                    const std::string& before,
                    const std::string& value);

    Json::Members Results(const Energy& energy) const;
    const std::vector<Flow>& Flows() const;
    const std::vector<Datagram>& Datagrams() const;
    const std::vector<Change>& Changes() const;

    /// The time and the flow of each call of NoteBulkSecond.
    const std::vector<std::pair<ns3::Time, uint32_t>>& BulkSeconds() const;

    /// After Close. That of a delivered datagram is kept only for --packets.
    Journey JourneyOf(uint32_t number) const;

    /// The sum over the delivered datagrams.
    const Delay& TotalDelay() const;

    /// What each node has transmitted since the start of traffic.
    const std::vector<Overhead>& ByNode() const;

  private:
    /// Whether the cause counts.
    bool SetCause(Datagram& datagram, const char* cause);
    void NoteSender(Datagram& datagram, uint32_t node);
    const char* UnlessPartitioned(const Datagram& datagram, const char* cause);
    size_t BinOf(ns3::Time time) const;
    Json Series(const Energy& energy) const;

    std::vector<Flow> m_flows;
    ns3::Time m_trafficStart;
    ns3::Time m_trafficStop;
    ns3::Time m_binWidth;
    std::vector<Datagram> m_datagrams;
    std::set<std::vector<uint32_t>> m_paths;
    uint64_t m_duplicates{0};
    Overhead m_overhead;
    std::vector<Overhead> m_binned;
    std::vector<Overhead> m_byNode;
    std::map<std::string, std::map<std::string, double>> m_own;
    std::vector<Change> m_changes;
    Partitions m_partitions;
    std::set<uint32_t> m_waiting;
    std::vector<bool> m_wasDropped; ///< For each datagram, from Close on
    std::vector<std::pair<ns3::Time, uint32_t>> m_bulkSeconds;
    Journeys m_journeys;
    bool m_keepsJourneys;
    Delay m_totalDelay;
};

} // namespace compare

#endif
