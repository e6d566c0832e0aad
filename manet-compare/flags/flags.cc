// SPDX-License-Identifier: GPL-2.0-only

#include "flags/flags.h"

#include "base/bad-input.h"
#include "flags/kinds.h"
#include "flags/scenarios.h"
#include "radio/standards.h"
#include "routing/protocols.h"

#include <algorithm>
#include <sstream>

namespace compare
{
namespace
{

constexpr double LONGEST = 1e6;

using O = Options;

// clang-format off

/// The radio, movement and traffic. Only runs that agree in these met the same network.
std::vector<Flag>
NetworkFlags()
{
    std::vector<std::string> scenarios;
    for (const auto& [name, flags] : Scenarios())
    {
        scenarios.push_back(name);
    }
    return {
        Choice("scenario", &O::scenario, scenarios, {"Scenario"}, "The defaults of all other flags"),
        Numeric("run", &O::run, 0, 1e9, {"Run number"}, "Picks the movement, the traffic and all other chance"),
        Numeric("nodes", &O::nodes, 2, 10000, {"Nodes"}, "How many nodes there are"),
        Numeric("width", &O::width, 1, LONGEST, {"Area's width", "m"}, "The area's width"),
        Numeric("height", &O::height, 1, LONGEST, {"Area's length", "m"}, "The area's other side"),
        Numeric("altitude", &O::altitude, 0, LONGEST, {"Least height", "m"}, "How far the area is above the ground"),
        Numeric("depth", &O::depth, 0, LONGEST, {"Span of heights", "m"}, "How much higher than that nodes may be"),
        Text("mobility", &O::mobility, "one of waypoint, static, grid, sparse, or an ns-3 type such as GaussMarkov",
             {"Mobility model"}, "Steady-state random waypoint, uniform places, a square grid, or 1 to 4 links each"),
        Path("movementFile", &O::movementFile, {"Trace"}, "Lines of `node time x y`, instead of --mobility"),
        Numeric("spacing", &O::spacing, 1, LONGEST, {"Grid spacing", "m"}, "The grid's step"),
        Numeric("minSpeed", &O::minSpeed, 0.001, 1000, {"Least speed", "m/s"}, "The least speed"),
        Numeric("maxSpeed", &O::maxSpeed, 0.001, 1000, {"Top speed", "m/s"}, "The top speed"),
        Numeric("speed", &O::speed, 0, 1000, {"Speed", "m/s"},
                "Both the least and the top speed. If given as 0, nodes are static"),
        Numeric("pause", &O::pause, 0, LONGEST, {"Pause", "s"}, "The rest at each waypoint"),
        Numeric("groups", &O::groups, 0, 10000, {"Groups"},
                "How many groups move by --mobility, in place of single nodes; 0 for none"),
        Numeric("groupRadius", &O::groupRadius, 0, LONGEST, {"Radius of a group", "m"},
                "How far a node's reference point may lie from its group's centre"),
        Numeric("wanderRadius", &O::wanderRadius, 0, LONGEST, {"Radius of wandering", "m"},
                "How far a node strays from its reference point"),
        Numeric("wanderSpeed", &O::wanderSpeed, 0.001, 1000, {"Speed of wandering", "m/s"},
                "How fast it moves within its group"),
        Choice("radio", &O::radio, {"wifi", "disk"}, {"Radio"},
               "802.11, or an ideal radio with only --range and --rate, and no collisions"),
        Choice("standard", &O::standard, StandardNames(), {"IEEE 802.11 standard"}, "Which 802.11"),
        Numeric("rate", &O::rate, 1, 10000, {"Data rate", "Mb/s"},
                "The data rate. Each --standard has a default of its own"),
        Numeric("mcs", &O::mcs, 0, 11, {"MCS index"}, "The data rate on 802.11n, ac and ax, instead of --rate"),
        Numeric("channelWidth", &O::channelWidth, 20, 160, {"Channel width", "MHz"},
                "The channel on 802.11n, ac and ax"),
        Text("manager", &O::manager, "constant, or an ns-3 type such as Ideal or Minstrel",
             {"Rate manager"}, "What chooses the rate of each frame"),
        Numeric("range", &O::range, 1, 100000, {"Range", "m"}, "Where a frame arrives at -82 dBm"),
        Numeric("txPower", &O::txPower, -100, 100, {"Transmit power", "dBm"}, "The power, instead of --range"),
        Numeric("powerSpread", &O::powerSpread, 0, 100, {"Spread of powers", "dB"},
                "Each node's power is lower by a random amount up to this"),
        Numeric("senseRange", &O::senseRange, 0, LONGEST, {"Carrier sense range", "m"},
                "How far a frame keeps others from sending; 0 for as far as --range"),
        Switch("rts", &O::rts, {"RTS/CTS"}, "Whether RTS and CTS precede every unicast frame"),
        Text("loss", &O::loss, "ns-3 types with commas between, such as LogDistance[Exponent=2.7],Jakes",
             {"Loss model"}, "The chain of loss models. Without it, two-ray ground"),
        Choice("fading", &O::fading, {"none", "nakagami"}, {"Fading"}, "Fading, with m = 3, after --loss"),
        Switch("prune", &O::prune, {"Pruned channel"}, "Whether the channel skips signals that would be discarded"),
        Spanning("energy", &O::energy, 1e12, {"Energy of a node", "J"},
                 "Each node's battery, or the range that it is drawn from; 0 for one that lasts"),
        Numeric("flows", &O::flows, 0, 10000, {"Flows"}, "How many flows run at once"),
        Path("flowFile", &O::flowFile, {"File of flows"},
             "Lines of `source destination start stop packetRate payload`, instead of --flows"),
        OneNode("sink", &O::sink, {"Sink"}, "The node to which all flows go. It has no battery"),
        Text("sinkAt", &O::sinkAt, "one of centre, corner, free, or a place as X,Y or X,Y,Z",
             {"Place of the sink"}, "Where the sink stands. A free one is placed and moves as any node"),
        Choice("transport", &O::transport, {"udp", "tcp"}, {"Transport"}, "What carries the flows"),
        Switch("bulk", &O::bulk, {"Bulk flows"}, "Whether flows send as fast as TCP lets them, not at --packetRate"),
        Numeric("onTime", &O::onTime, 0.001, LONGEST, {"Mean on time", "s"}, "The mean of a flow's bursts"),
        Numeric("offTime", &O::offTime, 0, LONGEST, {"Mean off time", "s"}, "The mean of its pauses; 0 for none"),
        Numeric("payload", &O::payload, 1, 65000, {"Payload", "bytes"},
                "A packet's payload. With --bulk the default is 1460"),
        Numeric("packetRate", &O::packetRate, 0.001, 100000, {"Rate of a flow", "packets/s"}, "A flow's rate"),
        Numeric("flowDuration", &O::flowDuration, 0, LONGEST, {"Duration of a flow", "s"},
                "After this a flow draws a new pair; 0 for never"),
        Numeric("start", &O::start, 0, LONGEST, {"Start of traffic", "s"}, "Flows start within 5 s of this"),
        Numeric("stop", &O::stop, 0, LONGEST, {"End of traffic", "s"}, "The end of traffic; the run stops 5 s later"),
        Numeric("surgeFlows", &O::surgeFlows, 0, 10000, {"Flows of the surge"}, "More flows, for a while only"),
        Numeric("surgeStart", &O::surgeStart, 0, LONGEST, {"Start of the surge", "s"}, "When they start"),
        Numeric("surgeStop", &O::surgeStop, 0, LONGEST, {"End of the surge", "s"}, "When they end"),
    };
}

std::vector<Flag>
RoutingFlags()
{
    const std::string protocols = "one of " + List(ProtocolNames()) + ", or an ns-3 type";
    return {
        Text("protocol", &O::protocol, protocols, {"Protocol"}, "The nodes' routing"),
        Text("library", &O::library, "paths, with commas between",
             {"Library"}, "Shared libraries with ns-3 types of your own"),
        AttributeList("set", &O::attributes, {"Attributes"}, "Attributes of the protocol. The flag may be repeated"),
        Text("otherProtocol", &O::otherProtocol, protocols, {"Protocol of the other nodes"},
             "The routing of the other nodes. Without it, they have --protocol and --set"),
        AttributeList("otherSet", &O::otherAttributes, {"Attributes of the other nodes"},
                      "Attributes of the other nodes alone"),
        Numeric("otherShare", &O::otherShare, 0, 1, {"Share of other nodes"}, "The share that is drawn at random"),
        Numeric("otherCount", &O::otherCount, 0, 10000, {"Other nodes"}, "How many other nodes are drawn at random"),
        Text("otherNodes", &O::otherNodes, "node numbers from 0 on, with commas between",
             {"Numbers of the other nodes"}, "Which nodes are the others"),
        Choice("arp", &O::arp, {"repaired", "air", "filled"}, {"ARP"},
               "For every protocol: ARP repaired, ARP as ns-3 has it, or filled caches"),
        Numeric("positionError", &O::positionError, 0, LONGEST, {"Error of positions", "m"},
                "For protocols that use positions: the standard deviation on each coordinate"),
        Numeric("locationAge", &O::locationAge, 0, 3600, {"Age of locations", "s"},
                "For protocols that ask where a destination is: how old the answer is"),
        Numeric("reactive", &O::reactive, 0, 1, {"Share of reactive flows"}, "The share of flows that IRA marks"),
        Choice("marking", &O::marking, {"precedence", "lastBit"}, {"Marking"}, "Which ToS bits mark them"),
        Switch("priority", &O::priority, {"Queue priority"}, "Whether IRA's marked packets overtake in the queue"),
    };
}

std::vector<Flag>
MeasurementFlags()
{
    return {Numeric("bin", &O::bin, 0.1, LONGEST, {"Step of the series", "s"}, "The step of the time series")};
}

/// These change no result.
std::vector<Flag>
OutputFlags()
{
    return {
        Path("pcap", &O::pcap, {"Captures"}, "Writes PATH-NODE-0.pcap for each node"),
        Path("flowMonitor", &O::flowMonitor, {"FlowMonitor's file"}, "Writes FlowMonitor's XML"),
        Path("replay", &O::replay, {"Replay"}, "Writes movement, links, paths, routes and roles as JSON"),
        Path("packets", &O::packets, {"Packets"}, "Writes each packet's hops and fate as CSV"),
        Text("routesAt", &O::routesAt, "times in seconds, with commas between",
             {"Times of the routes"}, "Adds every node's routes at these times to the results"),
        Switch("progress", &O::progress, {"Progress"}, "Prints `progress SHARE` to standard error"),
        Switch("check", &O::check, {"Check"}, "Checks the flags, prints their values and stops"),
        Switch("describe", &O::describe, {"Description"}, "Prints the flags, protocols and metrics as JSON"),
        Switch("help", &O::help, {"Help"}, "Prints this"),
    };
}

// clang-format on

const std::vector<Flag>&
AllFlags()
{
    static const std::vector<Flag> all = [] {
        std::vector<Flag> flags;
        for (const auto& [affects, group] : {std::pair("routing", RoutingFlags()),
                                             std::pair("network", NetworkFlags()),
                                             std::pair("measurement", MeasurementFlags()),
                                             std::pair("output", OutputFlags())})
        {
            for (const Flag& flag : group)
            {
                flags.emplace_back(flag).affects = affects;
            }
        }
        return flags;
    }();
    return all;
}

/// The flags that decide a run's result.
std::vector<Flag>
ModelFlags()
{
    std::vector<Flag> flags;
    const auto isOfModel = [](const Flag& flag) { return flag.affects != "output"; };
    std::copy_if(AllFlags().begin(), AllFlags().end(), std::back_inserter(flags), isOfModel);
    return flags;
}

} // namespace

void
ApplyFlag(Options& options, const std::string& setting)
{
    const size_t equals = setting.find('=');
    const std::string name = setting.substr(0, equals);
    const std::string value = equals == std::string::npos ? "" : setting.substr(equals + 1);
    const auto flag = std::find_if(AllFlags().begin(), AllFlags().end(), [&](const Flag& each) {
        return each.name == name;
    });
    if (flag == AllFlags().end())
    {
        throw BadInput("there is no flag --" + name + Hint(name, NamesOf(AllFlags()), "--"));
    }
    Require(flag->set(options, value),
            "--" + name + " must be " + flag->range + ", not \"" + value + '"');
    options.given.insert(name);
}

std::string
Help()
{
    std::ostringstream text;
    text << "Simulates one routing protocol in one scenario, and prints the results as JSON.\n\n";
    for (const Flag& flag : AllFlags())
    {
        text << "  --" << flag.name << "\n      " << flag.meaning << ".\n      It is " << flag.range
             << (flag.title.unit != nullptr ? std::string(", in ") + flag.title.unit : "")
             << ". Default: " << flag.get({}).Text() << "\n";
    }
    text << "  --ns3::Type::Attribute\n      Any default of ns-3's. --RngSeed, --ChecksumEnabled "
            "and --PrintAttributes work too.\n";
    return text.str();
}

Json
DescribeFlags()
{
    std::vector<Json> flags;
    for (const Flag& flag : AllFlags())
    {
        Json::Members members{{"name", flag.name},
                              {"title", flag.title.words},
                              {"unit", flag.title.unit != nullptr ? flag.title.unit : Json()},
                              {"meaning", flag.meaning},
                              {"affects", flag.affects},
                              {"default", flag.get({})}};
        members.insert(members.end(), flag.domain.begin(), flag.domain.end());
        flags.push_back(Json::Object(members));
    }
    return Json::Array(flags);
}

Json
Parameters(const Options& options)
{
    Json::Members members;
    for (const Flag& flag : ModelFlags())
    {
        members.emplace_back(flag.name, flag.get(options));
    }
    members.emplace_back("ns3", Json::Array(options.forNs3));
    return Json::Object(members);
}

void
ForgetReads(const Options& options)
{
    for (const Flag& flag : ModelFlags())
    {
        // The scenario has acted already, through the other flags.
        flag.isRead(options) = flag.name == "scenario";
    }
}

std::vector<std::string>
UnreadFlags(const Options& options)
{
    std::vector<std::string> names;
    for (const Flag& flag : ModelFlags())
    {
        if (!flag.isRead(options))
        {
            names.push_back(flag.name);
        }
    }
    return names;
}

} // namespace compare
