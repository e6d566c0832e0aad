// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_TEST_PRUNED_TRIAL_H
#define ADAPTIVE_MANET_TEST_PRUNED_TRIAL_H

#include "ns3/ipv4-address-helper.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/pruned-wifi-phy-helper.h"

#include <functional>
#include <string>
#include <vector>

namespace ns3::manet::test
{

/// A strip of chattering nodes, much longer than a signal carries, on either kind of channel.
class PrunedTrial
{
  public:
    static constexpr uint32_t NODES = 24;

    struct Plan
    {
        WifiStandard standard{WIFI_STANDARD_80211a};
        std::string channelSettings{"{36, 20, BAND_5GHZ, 0}"};
        std::vector<std::string> losses{"LogDistance"};
        std::string movement{"ConstantPosition"};
        std::string routing; ///< aodv, olsr, dsdv or none
        double dbmAt100m{-76};
        double seconds{2};
        bool watchReceivers{true};
        bool exactPositions{true};
        std::function<void(PrunedTrial&)> prepare; ///< Called before the run
        std::function<void(PrunedTrial&)> change;  ///< Called during it, between two surveys
    };

    struct Outcome
    {
        uint64_t timing{0}; ///< A digest of each reception's order, time, context and fate
        uint64_t bits{0};   ///< And of its powers, and of the last positions
        uint64_t receptions{0};
        uint64_t delivered{0}; ///< Datagrams
        uint64_t events{0};
        WifiChannelPruner::Counts counts;
    };

    static Outcome Run(const Plan& plan, bool isPruned);
    static YansWifiPhyHelper Helper(bool isPruned);

    /// Adds nodes, whose mobility comes after their Wi-Fi.
    void Add(uint32_t count, bool withPrunedPhys);

    Ptr<WifiPhy> PhyOf(uint32_t node) const;

    /// Adds a reception to the digests.
    void Note(uint64_t what, double power);

    const bool isPruned;
    Ptr<YansWifiChannel> channel;
    Ptr<PropagationLossModel> loss;

  private:
    PrunedTrial(const Plan& plan, bool pruned);

    void InstallMovement(Ptr<Node> node);
    void InstallStack(const NodeContainer& nodes);
    void Listen(Ptr<Node> node);
    void Chatter(Ptr<Node> node);

    const Plan& m_plan;
    Outcome m_outcome;
    NodeContainer m_nodes;
    Ipv4AddressHelper m_addresses{"10.0.0.0", "255.255.0.0"};
    double m_power{0};
    int64_t m_stream{100};
};

} // namespace ns3::manet::test

#endif
