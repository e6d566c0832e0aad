// SPDX-License-Identifier: GPL-2.0-only

#include "options.h"

#include "bad-input.h"
#include "other-nodes.h"
#include "protocols.h"
#include "scenarios.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <sstream>

namespace compare
{
namespace
{

constexpr double DRAIN_SECONDS = 5;
constexpr double LONGEST = 1e6;
constexpr double MOST_BINS = 1e4;

struct Flag
{
    std::string name;
    std::string range;
    std::string meaning;
    std::function<bool(Options&, const std::string&)> set;
    std::function<Json(const Options&)> get;
};

template <typename Number>
Flag
Numeric(const char* name, Number Options::*field, double least, double most, const char* meaning)
{
    constexpr bool WHOLE = std::is_integral_v<Number>;
    const auto set = [=](Options& options, const std::string& text) {
        std::istringstream in(text);
        double value = 0;
        const bool valid = in >> value && in.eof() && value >= least && value <= most &&
                           (!WHOLE || value == std::floor(value));
        options.*field = valid ? static_cast<Number>(value) : 0;
        return valid;
    };
    return {name,
            std::string(WHOLE ? "a whole number" : "a number") + " from " + Json(least).Text() +
                " to " + Json(most).Text(),
            meaning,
            set,
            [=](const Options& options) { return options.*field; }};
}

/// With no choices, it takes any text.
Flag
Text(const char* name,
     std::string Options::*field,
     const std::vector<std::string>& choices,
     const char* meaning)
{
    const auto set = [=](Options& options, const std::string& text) {
        if (!choices.empty() && std::count(choices.begin(), choices.end(), text) == 0)
        {
            throw BadInput("--" + std::string(name) + " must be one of " + List(choices) +
                           ", not \"" + text + "\"; the nearest is " + Nearest(text, choices));
        }
        options.*field = text;
        return true;
    };
    return {name,
            choices.empty() ? "a path" : "one of " + List(choices),
            meaning,
            set,
            [=](const Options& options) { return options.*field; }};
}

Flag
Switch(const char* name, bool Options::*field, const char* meaning)
{
    const auto set = [=](Options& options, const std::string& text) {
        options.*field = text.empty() || text == "true" || text == "1";
        return options.*field || text == "false" || text == "0";
    };
    return {name, "true or false", meaning, set, [=](const Options& options) {
                return options.*field ? "true" : "false";
            }};
}

Flag
Attributes(const char* name,
           std::map<std::string, std::string> Options::*field,
           const char* meaning)
{
    const auto set = [=](Options& options, const std::string& text) {
        std::istringstream in(text);
        for (std::string setting; std::getline(in, setting, ',');)
        {
            const size_t equals = setting.find('=');
            if (equals == std::string::npos)
            {
                return false;
            }
            (options.*field)[setting.substr(0, equals)] = setting.substr(equals + 1);
        }
        return true;
    };
    return {name,
            "Name=value, or several with commas between",
            meaning,
            set,
            [=](const Options& options) { return options.*field; }};
}

Flag
WithRange(Flag flag, const char* range)
{
    flag.range = range;
    return flag;
}

/// The flags that decide a run's result.
std::vector<Flag>
ModelFlags()
{
    std::vector<std::string> scenarios;
    for (const auto& [name, flags] : Scenarios())
    {
        scenarios.push_back(name);
    }
    using O = Options;
    // clang-format off
    return {
        Text("scenario", &O::scenario, scenarios, "The defaults of all other flags"),
        Text("protocol", &O::protocol, ProtocolNames(), "The nodes' routing"),
        Attributes("set", &O::attributes, "Attributes of the protocol. The flag may be repeated"),
        Text("otherProtocol", &O::otherProtocol, ProtocolNames(),
             "The routing of the other nodes. Without it, they have --protocol and --set"),
        Attributes("otherSet", &O::otherAttributes, "Attributes of the other nodes alone"),
        Numeric("otherShare", &O::otherShare, 0, 1, "The share of other nodes, drawn at random"),
        Numeric("otherCount", &O::otherCount, 0, 10000, "How many other nodes are drawn at random"),
        WithRange(Text("otherNodes", &O::otherNodes, {}, "Which nodes are the others"),
                  "node numbers from 0 on, with commas between"),
        Numeric("run", &O::run, 0, 1e9, "Picks the movement, the traffic and all other chance"),
        Numeric("nodes", &O::nodes, 2, 10000, "How many nodes there are"),
        Numeric("width", &O::width, 1, LONGEST, "The area's width, in m"),
        Numeric("height", &O::height, 1, LONGEST, "The area's height, in m"),
        Text("mobility", &O::mobility, {"waypoint", "static", "grid", "sparse"},
             "Steady-state random waypoint, uniform places, a square grid, or 1 to 4 links each"),
        Text("movementFile", &O::movementFile, {}, "Lines of `node time x y`, instead of --mobility"),
        Numeric("spacing", &O::spacing, 1, LONGEST, "The grid's step, in m"),
        Numeric("minSpeed", &O::minSpeed, 0.001, 1000, "The least speed, in m/s"),
        Numeric("maxSpeed", &O::maxSpeed, 0.001, 1000, "The top speed, in m/s"),
        Numeric("speed", &O::speed, 0, 1000, "Both the least and the top speed, in m/s. If given as 0, nodes are static"),
        Numeric("pause", &O::pause, 0, LONGEST, "The rest at each waypoint, in s"),
        Text("standard", &O::standard, {"b", "a"}, "Which 802.11"),
        Numeric("rate", &O::rate, 1, 54, "The data rate, in Mb/s. On 802.11a the default is 6"),
        Numeric("range", &O::range, 1, 100000, "Where a frame arrives at -82 dBm, in m"),
        Numeric("senseRange", &O::senseRange, 0, LONGEST,
                "How far a frame keeps others from sending, in m; 0 for as far as --range"),
        Switch("rts", &O::rts, "Whether RTS and CTS precede every unicast frame"),
        Text("fading", &O::fading, {"none", "nakagami"}, "Fading, with m = 3, on two-ray ground"),
        Text("arp", &O::arp, {"air", "repaired", "filled"},
             "ARP as each protocol has it in a script, repaired for all, or filled caches"),
        Switch("prune", &O::prune, "Whether the channel skips signals that would be discarded"),
        Numeric("flows", &O::flows, 0, 10000, "How many flows run at once"),
        Text("flowFile", &O::flowFile, {},
             "Lines of `source destination start stop packetRate payload`, instead of --flows"),
        Numeric("payload", &O::payload, 1, 65000, "The UDP payload, in bytes"),
        Numeric("packetRate", &O::packetRate, 0.001, 100000, "A flow's packets in a second"),
        Numeric("flowDuration", &O::flowDuration, 0, LONGEST,
                "After this a flow draws a new pair, in s; 0 for never"),
        Numeric("start", &O::start, 0, LONGEST, "Flows start within 5 s of this, in s"),
        Numeric("stop", &O::stop, 0, LONGEST, "The end of traffic, in s; the run stops 5 s later"),
        Numeric("surgeFlows", &O::surgeFlows, 0, 10000, "More flows, which run for a while only"),
        Numeric("surgeStart", &O::surgeStart, 0, LONGEST, "The surge's start, in s"),
        Numeric("surgeStop", &O::surgeStop, 0, LONGEST, "The surge's end, in s"),
        Numeric("reactive", &O::reactive, 0, 1, "The share of flows that IRA marks as reactive"),
        Text("marking", &O::marking, {"precedence", "lastBit"}, "Which ToS bits mark them"),
        Switch("priority", &O::priority, "Whether IRA's marked packets overtake in the queue"),
        Numeric("bin", &O::bin, 0.1, LONGEST, "The step of the time series, in s"),
    };
    // clang-format on
}

std::vector<Flag>
AllFlags()
{
    std::vector<Flag> flags = ModelFlags();
    flags.insert(
        flags.end(),
        {
            Text("pcap", &Options::pcap, {}, "Writes PATH-NODE-0.pcap for each node"),
            Text("replay", &Options::replay, {}, "Writes movement, paths and roles as JSON"),
            Switch("progress", &Options::progress, "Prints `progress SHARE` to standard error"),
            Switch("check", &Options::check, "Checks the flags, prints their values and stops"),
            Switch("help", &Options::help, "Prints this"),
        });
    return flags;
}

void
Apply(Options& options, const std::string& setting)
{
    const size_t equals = setting.find('=');
    const std::string name = setting.substr(0, equals);
    const std::string value = equals == std::string::npos ? "" : setting.substr(equals + 1);
    std::vector<std::string> names;
    for (const Flag& flag : AllFlags())
    {
        if (flag.name == name && flag.set(options, value))
        {
            options.given.insert(name);
            return;
        }
        if (flag.name == name)
        {
            std::ostringstream message;
            message << "--" << name << " must be " << flag.range << ", not \"" << value << '"';
            throw BadInput(message.str());
        }
        names.push_back(flag.name);
    }
    throw BadInput("there is no flag --" + name + "; the nearest is --" + Nearest(name, names));
}

void
CheckTogether(const Options& o)
{
    Require(o.start < o.stop,
            "--stop must be after --start, which is " + Json(o.start).Text() + " s");
    Require(o.minSpeed <= o.maxSpeed,
            "--maxSpeed must be at least --minSpeed, which is " + Json(o.minSpeed).Text());
    Require(o.senseRange == 0 || o.senseRange >= o.range,
            "--senseRange must be 0, or at least --range, which is " + Json(o.range).Text() + " m");
    Require(o.surgeFlows == 0 ||
                (o.start <= o.surgeStart && o.surgeStart < o.surgeStop && o.surgeStop <= o.stop),
            "--surgeStart and --surgeStop must lie in that order between --start and --stop");
    Require(o.flowDuration == 0 || o.flowDuration * o.packetRate >= 1,
            "--flowDuration must be 0, or long enough for one packet at --packetRate");
    Require(!o.flowFile.empty() ||
                (o.flows + o.surgeFlows) * o.packetRate * (o.stop - o.start) <= MOST_PACKETS,
            "--flows, --packetRate and --stop must offer at most 50 million packets");
    Require(o.End() / o.bin <= MOST_BINS, "--bin must cut the run into at most 10000 steps");
    Require(o.protocol == "ira" || (o.reactive == 0 && !o.priority),
            "--reactive and --priority need --protocol=ira");
    CheckOtherNodes(o);
}

} // namespace

double
Options::End() const
{
    return stop + DRAIN_SECONDS;
}

bool
Options::NodesMove() const
{
    return mobility == "waypoint" || !movementFile.empty();
}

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
                Apply(options, argument.substr(2));
            }
        }
        return options;
    };

    Options defaults;
    std::istringstream scenario(Scenarios().at(applyAll({}).scenario));
    for (std::string setting; scenario >> setting;)
    {
        Apply(defaults, setting);
    }
    defaults.given.clear();
    Options options = applyAll(defaults);
    const auto isGiven = [&options](const char* flag) { return options.given.count(flag) != 0; };
    if (options.standard == "a" && !isGiven("rate"))
    {
        options.rate = 6;
    }
    // Beside a range of speeds, 0 only says that the range holds.
    if (isGiven("speed") && options.speed == 0 && options.mobility == "waypoint" &&
        !isGiven("minSpeed") && !isGiven("maxSpeed"))
    {
        options.mobility = "static";
    }
    if (options.speed > 0)
    {
        options.minSpeed = options.maxSpeed = options.speed;
    }
    CheckTogether(options);
    return options;
}

std::string
Help()
{
    std::ostringstream text;
    text << "Simulates one routing protocol in one scenario, and prints the results as JSON.\n\n";
    for (const Flag& flag : AllFlags())
    {
        text << "  --" << flag.name << "\n      " << flag.meaning << ".\n      It is " << flag.range
             << ". Default: " << flag.get({}).Text() << "\n";
    }
    text << "  --ns3::Type::Attribute\n      Any default of ns-3's. --RngSeed, --ChecksumEnabled "
            "and --PrintAttributes work too.\n";
    return text.str();
}

Json
Parameters(const Options& options)
{
    Json::Members members;
    for (const Flag& flag : ModelFlags())
    {
        members.emplace_back(flag.name, flag.get(options));
    }
    members.emplace_back("ns3", Json::Array({options.forNs3.begin(), options.forNs3.end()}));
    return Json::Object(members);
}

} // namespace compare
