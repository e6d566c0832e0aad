// SPDX-License-Identifier: GPL-2.0-only

// Linked into each program of the fast build. Nothing here changes a result.

#include "ns3/global-value.h"
#include "ns3/map-scheduler.h"
#include "ns3/two-tier-scheduler.h"

namespace
{

/// Any other scheduler that NS_GLOBAL_VALUE names stays. A script can still choose its own.
bool
ReplaceDefaultScheduler()
{
    using namespace ns3;
    TypeIdValue type;
    GlobalValue::GetValueByName("SchedulerType", type);
    return type.Get() == MapScheduler::GetTypeId() &&
           GlobalValue::BindFailSafe("SchedulerType", TypeIdValue(TwoTierScheduler::GetTypeId()));
}

[[maybe_unused]] const bool IS_REPLACED = ReplaceDefaultScheduler();

} // namespace
