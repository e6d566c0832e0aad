// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_TEST_CONFORMANCE_H
#define ADAPTIVE_MANET_TEST_CONFORMANCE_H

#include "check.h"
#include "network.h"

namespace ns3::manet::test
{

/// By this time every protocol has settled in a small network.
inline Time
Settled()
{
    return Seconds(12);
}

/// Runs for the first 4.95 s of a flow over a diamond, and says which of its relays carries it.
uint32_t RunUntilRelayIsKnown(Network& network);

/// A suite whose cases each run on every protocol, in each of its ways of working.
class ConformanceSuite : public TestSuite
{
  public:
    using Case = std::pair<std::string, std::function<void(Check&, const Subject&)>>;

    ConformanceSuite(const std::string& name, const std::vector<Case>& cases);
};

/// A suite of plain functions.
class Suite : public TestSuite
{
  public:
    using Case = std::pair<std::string, std::function<void(Check&)>>;

    Suite(const std::string& name, const std::vector<Case>& cases);
};

} // namespace ns3::manet::test

#endif
