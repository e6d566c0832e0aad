// SPDX-License-Identifier: GPL-2.0-only

// The life cycle, and what a script sets.

#include "shim.h"

#include "declarations.h"

#include "ns3/arp-repair-helper.h"

#include <limits>

namespace ns3::manet
{

Shim::Shim(RoutingProtocol& owner, std::string protocol)
    : m_owner(owner),
      m_protocol(std::move(protocol)),
      m_needs(CallRust(m_protocol, [this] { return ffi::describe(m_protocol); })),
      m_random(CreateObject<UniformRandomVariable>())
{
    m_needs.parameters.clear();
}

Shim&
Shim::Of(const ObjectBase* object)
{
    return *dynamic_cast<const RoutingProtocol&>(*object).m_shim;
}

void
Shim::Set(const std::string& name, const std::string& value)
{
    if (m_machine)
    {
        Command(name, value);
    }
    m_settings[name] = value;
}

std::string
Shim::Get(const std::string& name) const
{
    return m_settings.at(name);
}

int64_t
Shim::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

Traces&
Shim::GetTraces()
{
    return m_traces;
}

void
Shim::Attach(const Ptr<Ipv4>& ipv4)
{
    m_ipv4 = DynamicCast<Ipv4L3Protocol>(ipv4);
    m_node = ipv4->GetObject<Node>();
    if (!m_ipv4 || !m_node)
    {
        Fatal(m_protocol, "it must be given the Ipv4L3Protocol of a node");
    }
    // By then the script has set attributes and streams, and UDP exists. IP would not call
    // Initialize on a protocol that is not aggregated to its node.
    Defer([this] { Start(); });
}

void
Shim::Start()
{
    if (m_machine)
    {
        return;
    }
    constexpr uint32_t LARGEST = std::numeric_limits<int32_t>::max();
    const uint64_t high = m_random->GetInteger(0, LARGEST);
    m_machine.emplace(BuildMachine(high << 32 | m_random->GetInteger(0, LARGEST)));
    m_watchesQueues = (*m_machine)->watches_queues();
    WarnOfIdleAttributes(m_owner);
    if (Get("RepairArp") == "true")
    {
        ArpRepairHelper().Install(m_node);
    }
    if (m_needs.routing_header && m_ipv4->GetRoutingProtocol() != &m_owner)
    {
        m_ipv4->TraceConnectWithoutContext("Rx", MakeCallback(&Shim::HideFromFlowMonitor, this));
    }
    for (uint32_t interface = 0; interface < m_ipv4->GetNInterfaces(); ++interface)
    {
        Refresh(interface);
    }
}

rust::Box<ffi::Node>
Shim::BuildMachine(uint64_t seed) const
{
    std::vector<ffi::Setting> settings;
    settings.reserve(m_settings.size());
    for (const auto& [name, value] : m_settings)
    {
        settings.push_back({name, value});
    }
    const rust::Slice<const ffi::Setting> slice(settings.data(), settings.size());
    return CallRust(m_protocol, [&] { return ffi::new_node(m_protocol, slice, seed); });
}

void
Shim::Dispose()
{
    if (m_ipv4)
    {
        m_ipv4->TraceDisconnectWithoutContext("Rx", MakeCallback(&Shim::HideFromFlowMonitor, this));
    }
    m_timer.Cancel();
    m_interfaces.clear();
    m_held.clear();
    m_machine.reset();
    m_ip = {};
    m_traces = {};
    m_ipv4 = nullptr;
    m_node = nullptr;
}

uint64_t
Shim::Now()
{
    return Simulator::Now().GetNanoSeconds();
}

void
Shim::Defer(std::function<void()> work)
{
    const Ptr<Object> keepAlive(&m_owner);
    Simulator::ScheduleWithContext(m_node->GetId(), Time(0), [this, keepAlive, work]() {
        if (m_node)
        {
            work();
        }
    });
}

} // namespace ns3::manet
