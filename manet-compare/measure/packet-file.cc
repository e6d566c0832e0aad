// SPDX-License-Identifier: GPL-2.0-only

#include "measure/packet-file.h"

#include <iomanip>

using namespace ns3;

namespace compare
{
namespace
{

/// To the nanosecond, as the simulator has it.
std::string
ExactSeconds(const Time& time)
{
    constexpr int64_t BILLION = 1'000'000'000;
    const int64_t nanoseconds = time.GetNanoSeconds();
    return std::to_string(nanoseconds / BILLION) + "." +
           std::to_string(BILLION + nanoseconds % BILLION).substr(1);
}

const char*
CellOf(std::optional<bool> answer)
{
    return !answer ? "" : *answer ? "true" : "false";
}

} // namespace

void
WritePackets(std::ostream& file, const Ledger& ledger, Hindsight& hindsight)
{
    file << "packet,flow,source,destination,sent_s,had_path,fate,node,end_s,next_hop,in_reach,hops,"
            "reached_s";
    for (const auto& [name, nothing] : hindsight.PartsOf({}))
    {
        file << ',' << name << "_ms";
    }
    file << '\n' << std::fixed << std::setprecision(6);
    for (uint32_t number = 0; number < ledger.Datagrams().size(); ++number)
    {
        const Datagram& datagram = ledger.Datagrams()[number];
        const Flow& flow = ledger.Flows()[datagram.flow];
        const Journey journey = ledger.JourneyOf(number);
        std::string nodes;
        std::string times;
        for (const auto& [node, reached] : journey.hops)
        {
            const char* blank = nodes.empty() ? "" : " ";
            nodes.append(blank).append(std::to_string(node));
            times.append(blank).append(reached ? ExactSeconds(*reached) : "nan");
        }
        file << number << ',' << datagram.flow << ',' << flow.source << ',' << flow.destination
             << ',' << ExactSeconds(datagram.sent) << ','
             << CellOf(hindsight.HadPath(datagram.flow, datagram.sent)) << ','
             << (datagram.delay ? "delivered" : datagram.LossCause()) << ',' << journey.lastNode
             << ',' << (journey.end ? ExactSeconds(*journey.end) : "") << ','
             << (journey.nextHop ? std::to_string(*journey.nextHop) : "") << ','
             << CellOf(hindsight.WasInReach(journey)) << ',' << nodes << ',' << times;
        for (const auto& [name, ms] : hindsight.PartsOf(journey.delay))
        {
            file << ',';
            if (datagram.delay)
            {
                file << ms;
            }
        }
        file << '\n';
    }
}

} // namespace compare
