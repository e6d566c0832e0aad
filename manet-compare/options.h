// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_OPTIONS_H
#define MANET_COMPARE_OPTIONS_H

#include "json.h"

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace compare
{

/// What the flows of one run may offer in all.
constexpr double MOST_PACKETS = 5e7;

/// Everything that the flags say. The defaults are the scenario mobile100; options.cc has the
/// meaning and range of each.
struct Options
{
    std::string scenario{"mobile100"};
    std::string protocol{"ira"};
    std::map<std::string, std::string> attributes; ///< Of the protocol
    std::vector<std::string> forNs3;               ///< Flags that ns-3 itself reads
    std::set<std::string> given;                   ///< The names of the flags that were set
    uint32_t run{1};

    std::string otherProtocol;
    std::map<std::string, std::string> otherAttributes;
    double otherShare{0};
    uint32_t otherCount{0};
    std::string otherNodes;

    uint32_t nodes{100};
    double width{2400};
    double height{800};
    std::string mobility{"waypoint"};
    std::string movementFile;
    double spacing{175};
    double minSpeed{1};
    double maxSpeed{10};
    double speed{0};
    double pause{30};

    std::string standard{"b"};
    double rate{2};
    double range{250};
    double senseRange{0};
    bool rts{false};
    std::string fading{"none"};
    std::string arp{"air"};
    bool prune{true};

    uint32_t flows{20};
    std::string flowFile;
    uint32_t payload{64};
    double packetRate{4};
    double flowDuration{0};
    double start{60};
    double stop{120};
    uint32_t surgeFlows{0};
    double surgeStart{0};
    double surgeStop{0};
    double reactive{0};
    std::string marking{"precedence"};
    bool priority{false};

    double bin{5};
    std::string pcap;
    std::string replay;
    bool progress{false};
    bool check{false};
    bool help{false};

    /// When the run stops, in seconds: late enough for the last packets to arrive.
    double End() const;

    bool NodesMove() const;
};

/// The scenario's values, and over them the flags'. Throws BadInput.
Options ParseOptions(const std::vector<std::string>& arguments);

/// Every flag with its range and meaning.
std::string Help();

/// The values that decide a run's result.
Json Parameters(const Options& options);

} // namespace compare

#endif
