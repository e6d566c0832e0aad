// SPDX-License-Identifier: GPL-2.0-only

// Out of Rust: the next deadline, messages, the fate of packets, and reports.

#include "ip-internals.h"
#include "local-routes.h"
#include "routing-header.h"
#include "shim.h"

#include "ns3/drop-trace.h"

namespace ns3::manet
{
namespace
{

/// The first instant of ns-3's clock that is not before Rust's, if there is one. An earlier one
/// would wake a machine that has nothing to do, for ever.
std::optional<Time>
DeadlineAt(int64_t nanoseconds)
{
    const bool isFiner = Time::GetResolution() > Time::NS;
    if (nanoseconds < 0 || (isFiner && nanoseconds >= Time::Max().GetNanoSeconds()))
    {
        return std::nullopt;
    }
    const Time time = NanoSeconds(nanoseconds);
    return time.GetNanoSeconds() < nanoseconds ? time + TimeStep(1) : time;
}

} // namespace

void
Shim::Apply(const ffi::Step& step, const ReceivedFrame* received)
{
    WriteLog(step.log, m_node->GetId());
    // First, since an effect may cause another step, whose deadline is the newer one.
    m_deadline = DeadlineAt(step.deadline);
    ArmTimer();

    for (const ffi::Effect& effect : step.effects)
    {
        switch (effect.kind)
        {
        case ffi::EffectKind::SendUdp:
        case ffi::EffectKind::SendHeader:
            SendControl(effect);
            break;
        case ffi::EffectKind::Forward:
            Forward(effect);
            break;
        case ffi::EffectKind::Deliver:
            Deliver(Release(effect.packet));
            break;
        case ffi::EffectKind::Drop:
            Drop(Release(effect.packet), std::string(effect.name));
            break;
        case ffi::EffectKind::DropCopy:
            Drop(Release(effect.packet), std::string(effect.name), true);
            break;
        case ffi::EffectKind::TtlExpired:
            ExpireTtl(Release(effect.packet), std::string(effect.name));
            break;
        case ffi::EffectKind::SenderIs:
        case ffi::EffectKind::ControlReceived:
        case ffi::EffectKind::ControlRejected:
            if (received != nullptr)
            {
                ApplyToFrame(effect, *received);
            }
            break;
        case ffi::EffectKind::Warning:
            Warn(TypeNameOf(m_protocol) + ": " + std::string(effect.name));
            break;
        default:
            FireTrace(effect);
        }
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
        Defer([this] { ArmTimer(); });
        return;
    }
    m_timer.Cancel();
    m_timer = Simulator::Schedule(delay, &Shim::OnTimer, this);
}

void
Shim::SendControl(const ffi::Effect& effect)
{
    // A trace sink may have taken the interface down since Rust decided.
    RoutedInterface* interface = ActiveInterface(effect.interface);
    if (interface == nullptr)
    {
        return;
    }
    const Ipv4Address neighbour(effect.neighbour);
    auto message = Create<Packet>(effect.bytes.data(), effect.bytes.size());
    if (!m_traces.controlTx.IsEmpty())
    {
        m_traces.controlTx(message->Copy(),
                           std::string(effect.name),
                           neighbour.IsAny() ? Ipv4Address::GetBroadcast() : neighbour,
                           effect.interface);
    }
    interface->Prepare(message, neighbour, effect.reduction_db);
    if (effect.kind == ffi::EffectKind::SendUdp)
    {
        interface->SendUdp(message, neighbour, effect.port, effect.ttl);
        return;
    }

    Ipv4Header header;
    header.SetSource(Ipv4Address(effect.source));
    header.SetDestination(Ipv4Address(effect.destination));
    header.SetProtocol(ROUTING_HEADER_PROTOCOL);
    header.SetTtl(effect.ttl);
    header.SetIdentification(m_nextIdentification++);
    header.SetPayloadSize(message->GetSize());
    m_ipv4->SendWithHeader(message, header, interface->RouteOver(neighbour, header));
}

void
Shim::Forward(const ffi::Effect& effect)
{
    const HeldPacket held = Release(effect.packet);
    RoutedInterface* interface = ActiveInterface(effect.interface);
    if (interface == nullptr)
    {
        Drop(held, "interface_down");
        return;
    }
    const std::vector<Datagram> packets = effect.bytes.empty()
                                              ? std::vector{held.datagram}
                                              : Wrap(held.datagram,
                                                     {effect.bytes.begin(), effect.bytes.end()},
                                                     m_ipv4->GetMtu(effect.interface));
    if (packets.empty())
    {
        Drop(held, "bad_header");
    }

    // IP decrements the TTL and counts a hop, which is right only for a packet in transit. Once
    // wrapped, fragments look like whole packets, and only the first may count.
    const bool inTransit = held.origin == Origin::TRANSIT;
    bool counts =
        inTransit && (effect.bytes.empty() || held.datagram.header.GetFragmentOffset() == 0);
    // FlowMonitor would not know a packet by its tunnel's header.
    if (const auto inner = counts ? Decapsulate(held.datagram) : std::nullopt)
    {
        ip::TraceForward(*m_ipv4, *inner, effect.interface);
        counts = false;
    }
    for (auto [header, payload] : packets)
    {
        const auto route = interface->RouteOver(Ipv4Address(effect.neighbour), header);
        interface->Prepare(payload, Ipv4Address(effect.neighbour), effect.reduction_db);
        if (std::exchange(counts, false))
        {
            ip::Forward(*m_ipv4, route, {header, payload});
        }
        else
        {
            header.SetTtl(header.GetTtl() - (inTransit ? 1 : 0));
            m_ipv4->SendWithHeader(payload, header, route);
        }
    }
}

void
Shim::Deliver(const HeldPacket& held)
{
    ip::Deliver(*m_ipv4, held.datagram, held.interface);
}

void
Shim::Drop(const HeldPacket& held, const std::string& cause, bool isCopy)
{
    const auto& [header, payload] = held.datagram;
    m_traces.drop(header, payload, cause);
    // When a link gives up, it may be only the acknowledgement that was lost. FlowMonitor would
    // stop following a packet that IP reports as dropped, and miss its arrival. So too for a copy.
    if (held.origin != Origin::RETURNED && !isCopy)
    {
        TraceNoRoute(*m_ipv4, header, payload);
    }
}

void
Shim::ExpireTtl(const HeldPacket& held, const std::string& cause)
{
    auto [header, payload] = held.datagram;
    m_traces.drop(header, payload, cause);
    // IP traces the drop and sends ICMP. Before ns-3.44 it would turn a TTL of 0 into 255.
    header.SetTtl(1);
    const Ptr<NetDevice> device = m_ipv4->GetNetDevice(held.interface);
    const auto route = DirectRoute(header.GetSource(), header.GetDestination(), device);
    ip::Forward(*m_ipv4, route, {header, payload});
}

std::vector<Ptr<const Packet>>
Shim::WaitingPackets() const
{
    std::vector<Ptr<const Packet>> payloads;
    payloads.reserve(m_held.size());
    for (const auto& [id, held] : m_held)
    {
        payloads.emplace_back(held.datagram.payload);
    }
    return payloads;
}

Shim::HeldPacket
Shim::Release(uint64_t id)
{
    auto held = m_held.extract(id);
    if (held.empty())
    {
        Fatal(m_protocol, "it decided on a packet that it does not hold");
    }
    return held.mapped();
}

void
Shim::ApplyToFrame(const ffi::Effect& effect, const ReceivedFrame& received)
{
    const Frame& frame = received.frame;
    const Ipv4Header& header = received.datagram.header;
    const auto trace = [&](const Traces::Control& source) {
        if (!source.IsEmpty())
        {
            source(received.message,
                   std::string(effect.name),
                   header.GetSource(),
                   frame.link.interface);
        }
    };

    if (effect.kind == ffi::EffectKind::SenderIs)
    {
        frame.interface.NoteSender(Ipv4Address(effect.neighbour), frame.from);
    }
    else if (effect.kind == ffi::EffectKind::ControlRejected)
    {
        trace(m_traces.controlRejected);
    }
    else
    {
        if (!HasRoutingHeader(header))
        {
            frame.interface.NoteSender(header.GetSource(), frame.from);
        }
        trace(m_traces.controlRx);
    }
}

void
Shim::FireTrace(const ffi::Effect& effect)
{
    const std::string name(effect.name);
    const Ipv4Address destination(effect.destination);
    if (effect.kind == ffi::EffectKind::RouteChanged)
    {
        m_traces.routeChanged(destination, Ipv4Address(effect.neighbour), effect.interface, name);
    }
    else if (effect.kind == ffi::EffectKind::Change)
    {
        m_traces.changes[name](std::string(effect.before), std::string(effect.after));
    }
    else
    {
        m_traces.exchanges[name](Ipv4Address(effect.source),
                                 destination,
                                 std::string(effect.after));
    }
}

} // namespace ns3::manet
