// SPDX-License-Identifier: GPL-2.0-only

// Simulates one routing protocol in one scenario, and prints the results as JSON.
// docs/manet-compare.md has the flags, the scenarios and how each figure is counted.

#include "bad-input.h"
#include "files.h"
#include "other-nodes.h"
#include "probes.h"
#include "protocols.h"
#include "replay.h"
#include "traffic.h"

#include "ns3/command-line.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <fstream>
#include <iostream>

using namespace compare;
using namespace ns3;

namespace
{

constexpr int FORMAT_VERSION = 1;
constexpr int BAD_INPUT_STATUS = 2;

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

Json::Members
Simulate(const Options& options)
{
    RngSeedManager::SetRun(options.run);
    const World world(options);
    Ledger ledger(options);
    InstallProbes(options, world, ledger);
    const Traffic traffic(options, world, ledger);
    std::optional<Replay> replay;
    if (!options.replay.empty())
    {
        replay.emplace(world.nodes);
    }
    if (options.progress)
    {
        ScheduleProgress(options);
    }
    Simulator::Stop(Seconds(options.End()));
    Simulator::Run();

    Json::Members results = ledger.Results();
    results.insert(results.begin(),
                   {{"fingerprint", Fingerprint(traffic.Flows(), world.nodes)},
                    {"events", Simulator::GetEventCount()}});
    const std::set<uint32_t> others = OtherNodes(options);
    results.emplace_back("other_nodes", Json::Array({others.begin(), others.end()}));
    if (replay)
    {
        std::ofstream file(options.replay);
        file << replay->Finish(options, traffic.Flows(), ledger) << std::flush;
        Require(file.good(), "--replay: cannot write " + options.replay);
    }
    PrepareForDisposal(world.devices);
    Simulator::Destroy();
    return results;
}

void
CheckFiles(const Options& options)
{
    if (!options.movementFile.empty())
    {
        ReadMovement(options);
    }
    if (!options.flowFile.empty())
    {
        ReadFlows(options);
    }
}

std::string
Answer(const std::vector<std::string>& arguments)
{
    const Options options = ParseOptions(arguments);
    if (options.help)
    {
        return Help();
    }
    std::vector<std::string> forNs3{"manet-compare"};
    forNs3.insert(forNs3.end(), options.forNs3.begin(), options.forNs3.end());
    SetRadioDefaults();
    CommandLine().Parse(forNs3);
    CheckProtocols(options);
    CheckRadio(options);

    Json::Members answer{
        {"format", FORMAT_VERSION},
        {"ns3_version",
         ADAPTIVE_MANET_NS3_MINOR == 999 ? "3-dev"
                                         : "3." + std::to_string(ADAPTIVE_MANET_NS3_MINOR)},
        {"parameters", Parameters(options)},
    };
    if (options.check)
    {
        CheckFiles(options);
        const std::vector<std::string> names = AttributeNames(options);
        answer.emplace_back("attributes", Json::Array({names.begin(), names.end()}));
    }
    else
    {
        Require(options.replay.empty() || std::ofstream(options.replay).good(),
                "--replay: cannot write " + options.replay);
        if (!options.pcap.empty() && !std::ofstream(options.pcap + "-0-0.pcap"))
        {
            throw BadInput("--pcap: cannot write " + options.pcap + "-0-0.pcap");
        }
        const Json::Members results = Simulate(options);
        answer.insert(answer.end(), results.begin(), results.end());
    }
    return Json::Document(answer);
}

} // namespace

int
main(int argc, char* argv[])
{
    try
    {
        std::cout << Answer({argv + 1, argv + argc}) << std::flush;
        return std::cout ? 0 : 1;
    }
    catch (const BadInput& mistake)
    {
        std::cerr << "manet-compare: " << mistake.what() << std::endl;
        return BAD_INPUT_STATUS;
    }
}
