// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/two-tier-scheduler.h"

#include <algorithm>

namespace ns3
{
namespace
{

/// An insertion into the array moves fewer events than this.
constexpr size_t DEEPEST = 128;

} // namespace

NS_OBJECT_ENSURE_REGISTERED(TwoTierScheduler);

TypeId
TwoTierScheduler::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::TwoTierScheduler")
                                  .SetParent<Scheduler>()
                                  .SetGroupName("AdaptiveManet")
                                  .AddConstructor<TwoTierScheduler>();
    return tid;
}

void
TwoTierScheduler::Insert(const Event& event)
{
    size_t place = m_array.size();
    if (place >= DEEPEST && m_array[place - DEEPEST] < event)
    {
        m_tree.insert(event);
        return;
    }
    m_array.push_back(event);
    for (; place > 0 && m_array[place - 1] < event; --place)
    {
        m_array[place] = m_array[place - 1];
    }
    m_array[place] = event;
}

bool
TwoTierScheduler::IsEmpty() const
{
    return m_array.empty() && m_tree.empty();
}

bool
TwoTierScheduler::IsNextInArray() const
{
    return m_tree.empty() || (!m_array.empty() && m_array.back() < *m_tree.begin());
}

Scheduler::Event
TwoTierScheduler::PeekNext() const
{
    return IsNextInArray() ? m_array.back() : *m_tree.begin();
}

Scheduler::Event
TwoTierScheduler::RemoveNext()
{
    if (IsNextInArray())
    {
        const Event next = m_array.back();
        m_array.pop_back();
        return next;
    }
    return m_tree.extract(m_tree.begin()).value();
}

void
TwoTierScheduler::Remove(const Event& event)
{
    if (m_tree.erase(event) == 0)
    {
        m_array.erase(std::lower_bound(m_array.rbegin(), m_array.rend(), event).base() - 1);
    }
}

} // namespace ns3
