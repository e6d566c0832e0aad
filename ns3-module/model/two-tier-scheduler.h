// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_TWO_TIER_SCHEDULER_H
#define ADAPTIVE_MANET_TWO_TIER_SCHEDULER_H

#include "ns3/scheduler.h"

#include <set>
#include <vector>

namespace ns3
{

/**
 * An event queue for wireless runs. It gives events in the same order as any other.
 *
 * Most events of such a run belong to a frame in the air, and are due before nearly all others.
 * They go into a sorted array, near its end. Those that would lie deep in it wait in a tree.
 */
class TwoTierScheduler : public Scheduler
{
  public:
    static TypeId GetTypeId();

    void Insert(const Event& event) override;
    bool IsEmpty() const override;
    Event PeekNext() const override;
    Event RemoveNext() override;
    void Remove(const Event& event) override;

  private:
    bool IsNextInArray() const;

    std::vector<Event> m_array; ///< The latest first
    std::set<Event> m_tree;
};

} // namespace ns3

#endif
