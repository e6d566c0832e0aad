// SPDX-License-Identifier: GPL-2.0-only

#include "files.h"

#include "bad-input.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <sstream>

using namespace ns3;

namespace compare
{
namespace
{

/// Hands each line's numbers to a function, which throws BadInput if it does not like them.
template <size_t COUNT, typename Function>
void
ForEachRow(const std::string& path, const std::string& layout, Function take)
{
    std::ifstream file(path);
    Require(file.good(), "cannot read " + path);
    size_t number = 0;
    try
    {
        for (std::string line; std::getline(file, line);)
        {
            ++number;
            std::istringstream in(line);
            std::array<double, COUNT> row{};
            for (double& value : row)
            {
                in >> value;
            }
            std::string rest;
            Require(in && !(in >> rest),
                    "a line must be `" + layout + "`; manet-lab reads other formats");
            take(row);
        }
    }
    catch (const BadInput& mistake)
    {
        throw BadInput(path + ":" + std::to_string(number) + ": " + mistake.what());
    }
    Require(number > 0, path + " is empty");
}

uint32_t
NodeOf(double number, const Options& options)
{
    Require(number >= 0 && number < options.nodes && number == std::floor(number),
            "there is no node " + Json(number).Text() + ": --nodes is " +
                std::to_string(options.nodes));
    return static_cast<uint32_t>(number);
}

} // namespace

std::vector<std::vector<Waypoint>>
ReadMovement(const Options& options)
{
    std::vector<std::vector<Waypoint>> tracks(options.nodes);
    ForEachRow<4>(options.movementFile, "node time x y", [&](const auto& row) {
        const auto [node, time, x, y] = row;
        std::vector<Waypoint>& track = tracks[NodeOf(node, options)];
        Require(time >= 0 && time <= 1e9 && (track.empty() || Seconds(time) > track.back().time),
                "a node's times must rise, from 0 to at most 1e9 s");
        if (track.empty() || track.back().time < Seconds(options.End()))
        {
            track.emplace_back(Seconds(time), Vector(x, y, 0));
        }
    });
    for (size_t node = 0; node < tracks.size(); ++node)
    {
        Require(!tracks[node].empty(),
                options.movementFile + " has no place for node " + std::to_string(node));
    }
    return tracks;
}

std::vector<Flow>
ReadFlows(const Options& options)
{
    std::vector<Flow> flows;
    double packets = 0;
    const std::string layout = "source destination start stop packetRate payload";
    ForEachRow<6>(options.flowFile, layout, [&](const auto& row) {
        const auto [source, destination, start, stop, packetRate, payload] = row;
        Require(source != destination, "a flow needs two different nodes");
        Require(start >= options.start && start < stop,
                "a flow must start before it stops, and not before --start, which is " +
                    Json(options.start).Text() + " s");
        Require(packetRate >= 0.001 && packetRate <= 100000 && payload >= 1 && payload <= 65000,
                "packetRate must be from 0.001 to 100000, and payload from 1 to 65000");
        const Flow flow{NodeOf(source, options),
                        NodeOf(destination, options),
                        start,
                        std::min(stop, options.stop),
                        packetRate,
                        static_cast<uint32_t>(payload),
                        IsMarked(flows.size(), options)};
        if (flow.start < flow.stop)
        {
            packets += (flow.stop - flow.start) * packetRate;
            flows.push_back(flow);
        }
        Require(packets <= MOST_PACKETS, "the flows must offer at most 50 million packets");
    });
    Require(!flows.empty(), "no flow in " + options.flowFile + " starts before --stop");
    return flows;
}

} // namespace compare
