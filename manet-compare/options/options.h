// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_OPTIONS_H
#define MANET_COMPARE_OPTIONS_H

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace compare
{

/// What the flows of one run may offer in all.
constexpr double MOST_PACKETS = 5e7;

using Attributes = std::map<std::string, std::string>;

/// The numbers from which each node draws its own. They may be one.
struct Span
{
    double least{0};
    double most{0};
};

/// A flag's value, which notes that it was read. One that a run never reads has no effect on it.
template <typename Value>
struct Setting
{
    const Value& operator()() const
    {
        isRead = true;
        return value;
    }

    Value value{};
    mutable bool isRead{false};
};

/// Everything that the flags say. The defaults are the scenario mobile100; flags.cc has the
/// meaning and range of each.
struct Options
{
    Setting<std::string> scenario{"mobile100"};
    Setting<std::string> protocol{"ira"};
    Setting<Attributes> attributes;  ///< Of the protocol
    std::vector<std::string> forNs3; ///< Flags that ns-3 itself reads
    std::set<std::string> given;     ///< The names of the flags that were set
    Setting<uint32_t> run{1};

    Setting<std::string> library;
    Setting<std::string> otherProtocol;
    Setting<Attributes> otherAttributes;
    Setting<double> otherShare{0};
    Setting<uint32_t> otherCount{0};
    Setting<std::string> otherNodes;

    Setting<uint32_t> nodes{100};
    Setting<double> width{2400};
    Setting<double> height{800};
    Setting<double> depth{0};
    Setting<double> altitude{0};
    Setting<std::string> mobility{"waypoint"};
    Setting<std::string> movementFile;
    Setting<double> spacing{175};
    Setting<double> minSpeed{1};
    Setting<double> maxSpeed{10};
    Setting<double> speed{0};
    Setting<double> pause{30};
    Setting<uint32_t> groups{0};
    Setting<double> groupRadius{100};
    Setting<double> wanderRadius{25};
    Setting<double> wanderSpeed{1};

    Setting<std::string> radio{"wifi"};
    Setting<std::string> standard{"b"};
    Setting<double> rate{2};
    Setting<std::optional<double>> mcs;
    Setting<uint32_t> channelWidth{20};
    Setting<std::string> manager{"constant"};
    Setting<double> range{250};
    Setting<std::optional<double>> txPower;
    Setting<double> powerSpread{0};
    Setting<double> senseRange{0};
    Setting<bool> rts{false};
    Setting<std::string> loss;
    Setting<std::string> fading{"none"};
    Setting<std::string> arp{"repaired"};
    Setting<bool> prune{true};
    Setting<Span> energy;
    Setting<double> positionError{0};
    Setting<double> locationAge{0};

    Setting<uint32_t> flows{20};
    Setting<std::string> flowFile;
    Setting<std::optional<uint32_t>> sink;
    Setting<std::string> sinkAt{"centre"};
    Setting<std::string> transport{"udp"};
    Setting<bool> bulk{false};
    Setting<double> onTime{1};
    Setting<double> offTime{0};
    Setting<uint32_t> payload{64};
    Setting<double> packetRate{4};
    Setting<double> flowDuration{0};
    Setting<double> start{60};
    Setting<double> stop{120};
    Setting<uint32_t> surgeFlows{0};
    Setting<double> surgeStart{0};
    Setting<double> surgeStop{0};
    Setting<double> reactive{0};
    Setting<std::string> marking{"precedence"};
    Setting<bool> priority{false};

    Setting<double> bin{5};

    Setting<std::string> pcap;
    Setting<std::string> flowMonitor;
    Setting<std::string> replay;
    Setting<std::string> packets;
    Setting<std::string> routesAt;
    Setting<bool> progress{false};
    Setting<bool> check{false};
    Setting<bool> describe{false};
    Setting<bool> help{false};

    /// When the run stops, in seconds: late enough for the last packets to arrive.
    double End() const
    {
        constexpr double DRAIN_SECONDS = 5;
        return stop() + DRAIN_SECONDS;
    }

    /// --minSpeed and --maxSpeed, or --speed for both.
    std::pair<double, double> Speeds() const
    {
        return speed() > 0 ? std::pair(speed(), speed()) : std::pair(minSpeed(), maxSpeed());
    }

    /// Whether --mobility lays the nodes out, with no regard to the area.
    bool HasPattern() const
    {
        return mobility() == "grid" || mobility() == "sparse";
    }

    /// The numbers of all nodes but the sink.
    std::vector<uint32_t> OrdinaryNodes() const
    {
        std::vector<uint32_t> numbers;
        for (uint32_t node = 0; node < nodes(); ++node)
        {
            if (node != sink())
            {
                numbers.push_back(node);
            }
        }
        return numbers;
    }

    bool NodesMove() const
    {
        return !movementFile().empty() || (mobility() != "static" && !HasPattern());
    }
};

} // namespace compare

#endif
