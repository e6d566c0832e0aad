// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_SHIM_H
#define ADAPTIVE_MANET_SHIM_H

#include "routed-interface.h"

#include "ns3/adaptive-manet-routing-protocol.h"
#include "ns3/event-id.h"
#include "ns3/node.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/traced-callback.h"

#include <map>
#include <set>
#include <unordered_map>

namespace ns3::manet
{

/// A node's trace sources. RoutingProtocol documents their arguments.
struct Traces
{
    using Control = TracedCallback<Ptr<const Packet>, std::string, Ipv4Address, uint32_t>;

    Control controlTx;
    Control controlRx;
    Control controlRejected;
    TracedCallback<Ipv4Address, Ipv4Address, uint32_t, std::string> routeChanged;
    TracedCallback<const Ipv4Header&, Ptr<const Packet>, std::string> drop;
    std::map<std::string, TracedCallback<std::string, std::string>> changes;
    std::map<std::string, TracedCallback<Ipv4Address, Ipv4Address, std::string>> exchanges;
};

/// IP's ways to go on with a packet, as RouteInput is given them.
struct IpCallbacks
{
    Ipv4RoutingProtocol::UnicastForwardCallback forward;
    Ipv4RoutingProtocol::ErrorCallback error;
};

/**
 * Translates between one ns-3 node and its Rust machine, and decides nothing about routes.
 *
 * shim.cc has the life cycle and the timer, shim-ip.cc the answers to IP, shim-input.cc what goes
 * to Rust from the links, and shim-effects.cc what comes back.
 */
class Shim : public InterfaceListener
{
  public:
    Shim(RoutingProtocol& owner, std::string protocol);

    /// The shim of a RoutingProtocol.
    static Shim& Of(const ObjectBase* object);

    /// \name What RoutingProtocol passes on
    /// @{
    void Attach(const Ptr<Ipv4>& ipv4);
    void Dispose();
    void Set(const std::string& name, const std::string& value);
    std::string Get(const std::string& name) const;
    int64_t AssignStreams(int64_t stream);
    void Exclude(uint32_t interface);
    void Mark(Ipv4Address peer, uint16_t port, uint8_t tos, uint8_t mask);
    std::string Command(const std::string& name, const std::string& argument);
    std::string Snapshot() const;
    void PrintRoutes(std::ostream& os, Time::Unit unit) const;
    Traces& GetTraces();

    /// Tells the machine if the interface has come up, gone down or changed its address.
    void Refresh(uint32_t interface);

    Ptr<Ipv4Route> RouteOutput(const Ptr<Packet>& packet,
                               const Ipv4Header& header,
                               const Ptr<NetDevice>& boundTo);
    bool RouteInput(const Ptr<const Packet>& payload,
                    const Ipv4Header& header,
                    const Ptr<const NetDevice>& device,
                    const Ipv4RoutingProtocol::UnicastForwardCallback& forward,
                    const Ipv4RoutingProtocol::LocalDeliverCallback& deliver,
                    const Ipv4RoutingProtocol::ErrorCallback& error);
    /// @}

  private:
    /// How a held packet came here, which decides how IP sends it on.
    enum class Source
    {
        LOCAL,
        TRANSIT,
        RETURNED,
    };

    struct Held
    {
        Datagram datagram;
        Source source;
        uint32_t interface;
    };

    struct FlowMark
    {
        uint16_t port;
        uint8_t tos;
        uint8_t mask;
    };

    /// The frame that a step answers.
    struct Cause
    {
        const Frame& frame;
        const Datagram& datagram;
        Ptr<const Packet> message;
    };

    // shim.cc
    void Start();
    rust::Box<ffi::Node> BuildMachine(uint64_t seed) const;
    std::optional<Ipv4InterfaceAddress> UsableAddress(uint32_t interface) const;
    RoutedInterface* InUse(uint32_t interface) const;
    void ArmTimer();
    void OnTimer();
    void Later(std::function<void()> work);
    static uint64_t Now();

    // shim-ip.cc
    /// The interface whose address a packet gets, or none if the destination is not ours to route.
    std::optional<uint32_t> InterfaceTowards(const Ipv4Header& header) const;
    void Originate(Datagram datagram);

    // shim-input.cc
    void OnReceived(const Frame& frame, const Datagram& datagram) override;
    void OnOverheard(const Frame& frame, const Datagram& datagram) override;
    void OnLinkFailed(uint32_t interface, Ipv4Address neighbour, Ptr<const Packet> lost) override;
    void OnLinkRecovered(uint32_t interface, Ipv4Address neighbour) override;
    void ReportLinkFailure(uint32_t interface, Ipv4Address neighbour, Ptr<const Packet> lost);
    void ReportQueues();
    void Receive(const Cause& cause, const ffi::Summary& summary);
    void HideFromFlowMonitor(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface);
    bool HasRoutingHeader(const Ipv4Header& header) const;
    bool IsUdpControl(const Datagram& datagram) const;
    uint64_t Hold(const Datagram& datagram, Source source, uint32_t interface);

    // shim-effects.cc
    void Apply(const ffi::Step& step, const Cause* cause = nullptr);
    void ReportOnFrame(const ffi::Effect& effect, const Cause& cause);
    void Report(const ffi::Effect& effect);
    void SendControl(const ffi::Effect& effect);
    void Forward(const ffi::Effect& effect);
    void Deliver(const Held& held);
    void Drop(const Held& held, const std::string& cause);
    void ExpireTtl(const Held& held, const std::string& cause);
    Held Release(uint64_t id);

    /// Runs one step of the machine and carries out its effects.
    template <typename Call>
    void Run(Call&& call, const Cause* cause = nullptr)
    {
        UpdateLogLevel();
        if (m_watchesQueues)
        {
            ReportQueues();
        }
        Apply(CallRust(m_protocol, [&] { return call(**m_machine); }), cause);
    }

    RoutingProtocol& m_owner;
    std::string m_protocol;
    ffi::Description m_needs;
    std::map<std::string, std::string> m_settings;
    Ptr<UniformRandomVariable> m_random;
    Traces m_traces;

    Ptr<Ipv4L3Protocol> m_ipv4;
    Ptr<Node> m_node;
    IpCallbacks m_ip;
    std::set<uint32_t> m_excluded;
    std::map<uint32_t, std::unique_ptr<RoutedInterface>> m_interfaces;
    std::multimap<Ipv4Address, FlowMark> m_marks;

    std::optional<rust::Box<ffi::Node>> m_machine;
    bool m_watchesQueues{false};
    std::optional<Time> m_deadline;
    EventId m_timer;

    std::unordered_map<uint64_t, Held> m_held;
    uint64_t m_nextId{0};
    uint16_t m_nextIdentification{0};
    /// The packet that RouteInput has just accepted for relaying. It goes to Rust when the
    /// interface says who sent it, later in the same event.
    std::optional<uint64_t> m_transitUid;
};

} // namespace ns3::manet

#endif
