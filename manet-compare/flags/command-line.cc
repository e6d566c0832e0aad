// SPDX-License-Identifier: GPL-2.0-only

#include "flags/command-line.h"

#include "base/bad-input.h"
#include "base/json.h"
#include "flags/flags.h"
#include "flags/scenarios.h"
#include "measure/routes.h"
#include "options/other-nodes.h"
#include "radio/standards.h"

#include <sstream>

namespace compare
{
namespace
{

constexpr double MOST_BINS = 1e4;
constexpr uint32_t FULL_SEGMENT = 1460;

/// Sets the flags whose defaults follow from others.
void
DeriveDefaults(Options& options)
{
    const auto isGiven = [&options](const char* flag) { return options.given.count(flag) != 0; };
    // Or `Waypoint` would be ns-3's model of that name, which stands still without a trace.
    if (const std::string word = Lowered(options.mobility());
        std::set<std::string>{"waypoint", "static", "grid", "sparse"}.count(word) != 0)
    {
        options.mobility.value = word;
    }
    if (Lowered(options.manager()) == "constant")
    {
        options.manager.value = "constant";
    }
    if (options.radio() == "wifi")
    {
        ChooseRate(options);
    }
    // Beside a range of speeds, 0 only says that the range holds.
    if (isGiven("speed") && options.speed() == 0 && options.NodesMove() &&
        options.movementFile().empty() && !isGiven("minSpeed") && !isGiven("maxSpeed"))
    {
        options.mobility.value = "static";
        options.given.erase("speed");
    }
    std::tie(options.minSpeed.value, options.maxSpeed.value) = options.Speeds();
    if (options.bulk() && !isGiven("transport"))
    {
        options.transport.value = "tcp";
    }
    if (options.bulk() && !isGiven("payload"))
    {
        options.payload.value = FULL_SEGMENT;
    }
}

void
CheckTogether(const Options& o)
{
    Require(o.start() < o.stop(),
            "--stop must be after --start, which is " + Json(o.start()).Text() + " s");
    Require(o.minSpeed() <= o.maxSpeed(),
            "--maxSpeed must be at least --minSpeed, which is " + Json(o.minSpeed()).Text());
    Require(o.senseRange() == 0 || o.senseRange() >= o.range() || o.txPower(),
            "--senseRange must be 0, or at least --range, which is " + Json(o.range()).Text() +
                " m");
    Require(o.surgeFlows() == 0 || (o.start() <= o.surgeStart() && o.surgeStart() < o.surgeStop() &&
                                    o.surgeStop() <= o.stop()),
            "--surgeStart and --surgeStop must lie in that order between --start and --stop");
    Require(o.flowDuration() == 0 || o.flowDuration() * o.packetRate() >= 1,
            "--flowDuration must be 0, or long enough for one packet at --packetRate");
    Require(!o.flowFile().empty() ||
                (o.flows() + o.surgeFlows()) * o.packetRate() * (o.stop() - o.start()) <=
                    MOST_PACKETS,
            "--flows, --packetRate and --stop must offer at most 50 million packets");
    Require(!o.bulk() || o.transport() == "tcp", "--bulk needs --transport=tcp");
    Require(!o.txPower() || o.mobility() != "sparse",
            "--mobility=sparse places nodes by --range, and so cannot go with --txPower");
    Require(o.End() / o.bin() <= MOST_BINS, "--bin must cut the run into at most 10000 steps");
    Require(o.sink().value_or(0) < o.nodes(),
            "--sink must be a node's number from 0 to " + std::to_string(o.nodes() - 1));
    Require(o.groups() <= o.nodes(),
            "--groups must be at most --nodes, which is " + std::to_string(o.nodes()));
    CheckOtherNodes(o);
    TimesOfRoutes(o);
}

} // namespace

Options
ParseOptions(const std::vector<std::string>& arguments)
{
    const auto applyAll = [&arguments](Options options) {
        for (const std::string& argument : arguments)
        {
            Require(argument.rfind("--", 0) == 0,
                    "\"" + argument + "\" is not a flag; write --name=value");
            if (argument.rfind("--ns3::", 0) == 0 || argument.rfind("--Print", 0) == 0 ||
                argument.rfind("--RngSeed=", 0) == 0 || argument.rfind("--Checksum", 0) == 0)
            {
                options.forNs3.push_back(argument);
            }
            else
            {
                ApplyFlag(options, argument.substr(2));
            }
        }
        return options;
    };

    Options defaults;
    std::istringstream scenario(Scenarios().at(applyAll({}).scenario()));
    for (std::string setting; scenario >> setting;)
    {
        ApplyFlag(defaults, setting);
    }
    defaults.given.clear();
    Options options = applyAll(defaults);
    DeriveDefaults(options);
    CheckTogether(options);
    return options;
}

} // namespace compare
