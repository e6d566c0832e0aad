// SPDX-License-Identifier: GPL-2.0-only

#include "program.h"

#include "base/bad-input.h"
#include "flags/command-line.h"
#include "flags/flags.h"
#include "measure/metrics.h"
#include "options/defaults.h"
#include "options/types.h"
#include "radio/wifi.h"
#include "routing/protocols.h"
#include "run/delivery-check.h"
#include "run/simulation.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <iostream>

namespace compare
{
namespace
{

constexpr int FORMAT_VERSION = 2;
constexpr int BAD_INPUT_STATUS = 2;

std::string
Answer(const std::vector<std::string>& arguments)
{
    Options options = ParseOptions(arguments);
    if (options.help())
    {
        return Help();
    }
    if (options.describe())
    {
        return Json::Object({{"format", FORMAT_VERSION},
                             {"flags", DescribeFlags()},
                             {"protocols", DescribeProtocols()},
                             {"shared_udp_ports", DescribeSharedPorts()},
                             {"metrics", DescribeMetrics()}})
            .Text();
    }
    ForgetReads(options);
    ns3::RngSeedManager::SetRun(options.run());
    LoadLibraries(options);
    SetRadioDefaults();
    ApplyUserDefaults(options);
    CheckProtocols(options);

    Json::Members answer{
        {"format", FORMAT_VERSION},
        {"ns3_version",
         ADAPTIVE_MANET_NS3_MINOR == 999 ? "3-dev"
                                         : "3." + std::to_string(ADAPTIVE_MANET_NS3_MINOR)},
        {"parameters", Parameters(options)},
    };
    if (options.check())
    {
        answer.emplace_back("attributes", Json::Array(AttributeNames(options)));
    }
    CheckThatProtocolsDeliver(options);
    WatchUserDefaults();
    // What a protocol of the user's prints must not spoil the JSON.
    std::streambuf* const output = std::cout.rdbuf(std::cerr.rdbuf());
    const Json::Members results = options.check() ? DryRun(options) : Simulate(options);
    std::cout.rdbuf(output);
    answer.insert(answer.end(), results.begin(), results.end());
    return Json::Object(answer).Text();
}

} // namespace

int
RunProgram(const std::vector<std::string>& arguments)
{
    try
    {
        std::cout << Answer(arguments) << std::flush;
        return std::cout ? 0 : 1;
    }
    catch (const BadInput& mistake)
    {
        std::cerr << "manet-compare: " << mistake.what() << std::endl;
        if (std::count(arguments.begin(), arguments.end(), "--check") != 0)
        {
            std::cout
                << Json::Object({{"format", FORMAT_VERSION}, {"error", mistake.what()}}).Text();
        }
        return BAD_INPUT_STATUS;
    }
}

} // namespace compare
