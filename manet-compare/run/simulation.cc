// SPDX-License-Identifier: GPL-2.0-only

#include "run/simulation.h"

#include "base/bad-input.h"
#include "flags/flags.h"
#include "measure/backlog.h"
#include "measure/breaks.h"
#include "measure/capture.h"
#include "measure/energy.h"
#include "measure/hindsight.h"
#include "measure/node-table.h"
#include "measure/packet-file.h"
#include "measure/probes.h"
#include "measure/replay.h"
#include "measure/routes.h"
#include "options/defaults.h"
#include "options/other-nodes.h"
#include "routing/protocols.h"
#include "traffic/traffic.h"
#include "world/plan.h"

#include "ns3/attribute-checks.h"
#include "ns3/complete-flow-monitor-helper.h"
#include "ns3/simulator.h"

#include <filesystem>
#include <fstream>
#include <iostream>

using namespace ns3;

namespace compare
{
namespace
{

constexpr double DRY_RUN_SECONDS = 1;

/// All that a run consists of.
struct Run
{
    Run(const Options& options, const std::function<std::vector<Flow>(const Options&)>& plan)
        : world(options),
          ledger(options, plan(options), world.radios),
          energy(options, world),
          breaks(world)
    {
        InstallProbes(options, world, ledger);
        traffic.emplace(options, world, ledger);
        CheckUserDefaults();
    }

    void Until(double seconds)
    {
        Simulator::Stop(Seconds(seconds));
        Simulator::Run();
    }

    ~Run()
    {
        PrepareForDisposal(world.radios.Devices());
        Simulator::Destroy();
    }

    World world;
    Ledger ledger;
    Energy energy;
    Breaks breaks;
    std::optional<Traffic> traffic;
};

void
ScheduleProgress(const Options& options)
{
    constexpr int STEPS = 100;
    for (int step = 0; step < STEPS; ++step)
    {
        const double share = static_cast<double>(step) / STEPS;
        Simulator::Schedule(Seconds(share * options.End()),
                            [share] { std::cerr << "progress " << share << std::endl; });
    }
}

/// One flow of each kind, at once and at a slow pace.
std::vector<Flow>
PlanDryRun(const Options& options)
{
    std::map<std::pair<bool, bool>, Flow> kinds;
    for (Flow flow : PlanFlows(options))
    {
        flow.start = DRY_RUN_SECONDS / 2;
        flow.stop = DRY_RUN_SECONDS;
        flow.packetRate = 1;
        kinds.emplace(std::pair(flow.isTcp, flow.marked), flow);
    }
    std::vector<Flow> flows;
    flows.reserve(kinds.size());
    for (const auto& [kind, flow] : kinds)
    {
        flows.push_back(flow);
    }
    return flows;
}

/// Adds the idle attributes of the module's protocols, under their full names.
void
AddIdleAttributes(const Options& options,
                  const NodeContainer& nodes,
                  std::map<std::string, Idle>& idle)
{
    for (const uint32_t node : OneNodeOfEachKind(options))
    {
        if (const auto protocol = nodes.Get(node)->GetObject<manet::RoutingProtocol>())
        {
            for (const auto& [name, reason] : manet::FindIdleAttributes(*protocol))
            {
                idle.emplace(protocol->GetInstanceTypeId().GetName() + "::" + name, Idle{reason});
            }
        }
    }
}

std::string
WhyUnread(const std::string& flag, const Options& options)
{
    const std::set<std::string> ofWifi{"standard",
                                       "mcs",
                                       "channelWidth",
                                       "manager",
                                       "txPower",
                                       "powerSpread",
                                       "senseRange",
                                       "rts",
                                       "loss",
                                       "fading",
                                       "prune"};
    if (options.radio.value == "disk" && ofWifi.count(flag) != 0)
    {
        return "since the disk radio has only --range and --rate";
    }
    const std::map<std::string, std::string> reasons{
        {"positionError", "the protocol uses no positions"},
        {"locationAge", "the protocol uses no location service"},
        {"sinkAt", "there is no --sink, or a trace places it"},
    };
    const auto reason = reasons.find(flag);
    return "since " +
           (reason != reasons.end() ? reason->second : "the other settings leave no use for it");
}

/// Warns of what the user set in vain. Returns that, and all flags that played no part.
Json::Members
Unused(const Options& options, const NodeContainer& nodes)
{
    const std::vector<std::string> unread = UnreadFlags(options);
    std::map<std::string, Idle> idle = IdleUserDefaults();
    for (const std::string& flag : unread)
    {
        if (options.given.count(flag) != 0)
        {
            idle[flag] = {WhyUnread(flag, options)};
        }
    }
    for (const auto& [name, why] : idle)
    {
        std::cerr << "--" << name << " has no effect, " << why.reason << std::endl;
    }
    // The module warns of these by itself.
    AddIdleAttributes(options, nodes, idle);
    Json::Members members;
    for (const auto& [name, why] : idle)
    {
        members.emplace_back(
            name,
            Json::Object({{"reason", why.reason}, {"overridden", why.isOverridden}}));
    }
    return {{"unused", Json::Array(unread)}, {"idle", Json::Object(members)}};
}

void
Write(const std::string& flag,
      const std::string& path,
      const std::function<void(std::ostream&)>& write)
{
    if (path.empty())
    {
        return;
    }
    std::ofstream file(path);
    write(file);
    file.flush();
    Require(file.good(), flag + ": cannot write " + path);
}

/// Before the run, which would otherwise be lost. It leaves every file as it is.
void
CheckOutputs(const Options& options)
{
    namespace fs = std::filesystem;
    std::error_code ignored;
    std::map<fs::path, std::string> taken{
        {fs::weakly_canonical(options.movementFile.value, ignored), "--movementFile"},
        {fs::weakly_canonical(options.flowFile.value, ignored), "--flowFile"}};
    for (const auto& [flag, path] : Attributes{{"--replay", options.replay()},
                                               {"--packets", options.packets()},
                                               {"--flowMonitor", options.flowMonitor()}})
    {
        if (path.empty())
        {
            continue;
        }
        const bool isNew = !fs::exists(fs::symlink_status(path, ignored));
        Require(std::ofstream(path, std::ios::app).good(), (flag + ": cannot write ").append(path));
        const bool isFile = fs::is_regular_file(path, ignored);
        const auto [other, isFree] = taken.emplace(fs::weakly_canonical(path, ignored), flag);
        if (isNew)
        {
            fs::remove(path, ignored);
        }
        Require(isFree || !isFile, flag + " and " + other->second + " name the same file");
    }
}

} // namespace

Json::Members
Simulate(const Options& options)
{
    CheckOutputs(options);
    Run run(options, PlanFlows);
    Backlog backlog(options, run.world);
    Tracks tracks(run.world.nodes);
    RouteList routes(options, run.world);
    std::optional<Capture> capture;
    if (!options.pcap().empty())
    {
        capture.emplace(options.pcap(), run.world.radios.Devices());
    }
    std::optional<Replay> replay;
    if (!options.replay().empty())
    {
        replay.emplace(options, run.world);
    }
    std::optional<CompleteFlowMonitorHelper> monitor;
    if (!options.flowMonitor().empty())
    {
        monitor.emplace().InstallAll();
    }
    if (options.progress())
    {
        ScheduleProgress(options);
    }
    run.Until(options.End());
    if (capture)
    {
        capture->Close();
    }
    backlog.Report(run.ledger);
    run.ledger.Close();
    tracks.Close(run.energy);
    Hindsight hindsight(run.ledger, tracks, run.world.radios);
    // Looking at a run is no part of it.
    const uint64_t looks = routes.Events() + (replay ? replay->Events() : 0);

    Json::Members results{{"fingerprint", Fingerprint(run.ledger.Flows(), run.world.nodes)},
                          {"events", Simulator::GetEventCount() - looks}};
    for (const Json::Members& more : {run.ledger.Results(run.energy),
                                      hindsight.Results(),
                                      run.breaks.Results(),
                                      run.energy.Results(),
                                      run.world.radios.Results(),
                                      Unused(options, run.world.nodes)})
    {
        results.insert(results.end(), more.begin(), more.end());
    }
    results.emplace_back("other_nodes", Json::Array(OtherNodes(options)));
    results.emplace_back("nodes", NodeTable(run.world.nodes, run.ledger, run.energy));
    if (!options.routesAt().empty())
    {
        results.emplace_back("routes", routes.Finish(tracks));
    }
    Write("--packets", options.packets(), [&](std::ostream& file) {
        WritePackets(file, run.ledger, hindsight);
    });
    if (replay)
    {
        Write("--replay", options.replay(), [&](std::ostream& file) {
            file << replay->Finish(run.ledger, tracks, hindsight);
        });
    }
    if (monitor)
    {
        Write("--flowMonitor", options.flowMonitor(), [&](std::ostream& file) {
            file << monitor->SerializeToXmlString(0, true, false);
        });
    }
    return results;
}

Json::Members
DryRun(Options options)
{
    // A few nodes do, unless something names them.
    if (options.movementFile.value.empty() && options.flowFile.value.empty() &&
        OtherNodes(Options(options)).empty())
    {
        const uint32_t enough = std::max(4U, options.sink.value.value_or(0) + 1);
        options.nodes.value = std::min(options.nodes.value, enough);
    }
    Run run(options, PlanDryRun);
    run.Until(DRY_RUN_SECONDS);
    return Unused(options, run.world.nodes);
}

} // namespace compare
