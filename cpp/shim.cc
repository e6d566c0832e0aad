// SPDX-License-Identifier: GPL-2.0-only

#include "shim.h"

#include "declarations.h"
#include "ns3-module/model/internal/ns3-version.h"

#include "ns3/arp-repair-helper.h"
#include "ns3/loopback-net-device.h"

#include <iomanip>
#include <sstream>

namespace ns3::manet
{
namespace
{

/// The share of its energy that a node has left, if it has a source.
std::optional<double>
EnergyLeft(const Node& node)
{
    double left = 0;
    double initial = 0;
    if (const auto sources = node.GetObject<EnergySources>())
    {
        for (auto source = sources->Begin(); source != sources->End(); ++source)
        {
            left += (*source)->GetRemainingEnergy();
            initial += (*source)->GetInitialEnergy();
        }
    }
    return initial > 0 ? std::optional(left / initial) : std::nullopt;
}

/// Ipv4Address ignores a stream's field width.
std::string
AddressText(uint32_t address)
{
    std::ostringstream text;
    text << Ipv4Address(address);
    return text.str();
}

} // namespace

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

uint64_t
Shim::Now()
{
    return Simulator::Now().GetNanoSeconds();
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
    Later([this] { Start(); });
}

void
Shim::Later(std::function<void()> work)
{
    const Ptr<Object> keepAlive(&m_owner);
    Simulator::ScheduleWithContext(m_node->GetId(), Time(0), [this, keepAlive, work]() {
        if (m_node)
        {
            work();
        }
    });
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

void
Shim::Exclude(uint32_t interface)
{
    m_excluded.insert(interface);
    Refresh(interface);
}

void
Shim::Mark(Ipv4Address peer, uint16_t port, uint8_t tos, uint8_t mask)
{
    m_marks.insert({peer, {port, tos, mask}});
}

Traces&
Shim::GetTraces()
{
    return m_traces;
}

std::string
Shim::Command(const std::string& name, const std::string& argument)
{
    if (!m_node)
    {
        Fatal(m_protocol, name + ": the protocol is not installed on a node");
    }
    Start();
    std::string answer;
    Run([&](ffi::Node& machine) {
        ffi::Step step = machine.command(Now(), name, argument);
        answer = std::string(step.answer);
        return step;
    });
    return answer;
}

std::string
Shim::Snapshot() const
{
    // Looking must not start the protocol, since that would fix its attributes and its seed.
    return std::string(CallRust(m_protocol, [this] {
        return m_machine ? (*m_machine)->snapshot(Now()) : BuildMachine(0)->snapshot(Now());
    }));
}

void
Shim::PrintRoutes(std::ostream& os, Time::Unit unit) const
{
    constexpr int COLUMN = 16;
    std::ostringstream table;
    const auto row = [&table](const auto&... cells) {
        ((table << std::left << std::setw(COLUMN) << cells), ...);
    };
    table << "Node: " << (m_node ? std::to_string(m_node->GetId()) : "none")
          << ", Time: " << Simulator::Now().As(unit) << ", ns3::" << m_protocol
          << "::RoutingProtocol table\n";
    row("Destination", "Gateway", "Interface", "Cost");
    table << "Kind\n";
    if (m_machine)
    {
        for (const auto& route : CallRust(m_protocol, [&] { return (*m_machine)->routes(Now()); }))
        {
            row(AddressText(route.destination),
                AddressText(route.next_hop),
                route.interface,
                route.cost);
            table << std::string(route.kind) << "\n";
        }
    }
    os << table.str() << std::endl;
}

std::optional<Ipv4InterfaceAddress>
Shim::UsableAddress(uint32_t interface) const
{
    if (interface >= m_ipv4->GetNInterfaces() || m_excluded.count(interface) != 0 ||
        !m_ipv4->IsUp(interface) || m_ipv4->GetNAddresses(interface) == 0 ||
        DynamicCast<LoopbackNetDevice>(m_ipv4->GetNetDevice(interface)))
    {
        return std::nullopt;
    }
    return m_ipv4->GetAddress(interface, 0);
}

RoutedInterface*
Shim::InUse(uint32_t interface) const
{
    const auto found = m_interfaces.find(interface);
    return found != m_interfaces.end() && found->second->address ? found->second.get() : nullptr;
}

void
Shim::Refresh(uint32_t interface)
{
    if (!m_machine)
    {
        return;
    }
    const auto wanted = UsableAddress(interface);
    if (RoutedInterface* current = InUse(interface))
    {
        if (current->address == wanted)
        {
            return;
        }
        current->address.reset();
        Run([&](ffi::Node& machine) { return machine.interface_down(Now(), interface); });
    }
    if (wanted)
    {
        // It stays when the interface goes down, since one of its handlers may be running.
        auto& routed = m_interfaces[interface];
        if (!routed)
        {
            routed = std::make_unique<RoutedInterface>(m_ipv4, interface, m_needs, *this);
        }
        routed->address = wanted;
        Run([&](ffi::Node& machine) {
            return machine.interface_up(Now(),
                                        interface,
                                        wanted->GetLocal().Get(),
                                        m_ipv4->GetMtu(interface),
                                        routed->HasLinkFeedback());
        });
    }
}

void
Shim::ArmTimer()
{
    if (!m_deadline)
    {
        return;
    }
    // Waking early is harmless and costs no more than a cancelled event does.
    const Time delay = Max(*m_deadline - Simulator::Now(), Time(0));
    if (!m_timer.IsExpired() && Simulator::GetDelayLeft(m_timer) <= delay)
    {
        return;
    }
    if (Simulator::GetContext() != m_node->GetId())
    {
        // A script called in. The timer would hand that context down to every later event.
        Later([this] { ArmTimer(); });
        return;
    }
    m_timer.Cancel();
    m_timer = Simulator::Schedule(delay, &Shim::OnTimer, this);
}

void
Shim::OnTimer()
{
    m_timer = EventId();
    if (const auto left = m_needs.battery ? EnergyLeft(*m_node) : std::nullopt)
    {
        Run([&](ffi::Node& machine) { return machine.battery(Now(), *left); });
    }
    Run([](ffi::Node& machine) { return machine.deadline(Now()); });
}

} // namespace ns3::manet
