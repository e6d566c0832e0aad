// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_OWN_PACKET_TAP_H
#define ADAPTIVE_MANET_OWN_PACKET_TAP_H

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"

#include <functional>

namespace ns3::manet
{

/**
 * Takes the node's own packets from IP, whole, before IP transmits them.
 *
 * The usual way, round the loopback, shows each packet twice in IP's Tx and Rx traces. So the tap
 * copies it from the SendOutgoing trace, and leads IP's own copy to the loopback interface while
 * that is marked as down, where it ends without a trace.
 */
class OwnPacketTap
{
  public:
    using Handler = std::function<void(const Ipv4Header&, const Ptr<const Packet>&)>;

    /// \param ipv4 the node's IP
    /// \param handler called from within IP. It must have Reopen called later in that instant
    OwnPacketTap(const Ptr<Ipv4L3Protocol>& ipv4, Handler handler);
    ~OwnPacketTap();
    OwnPacketTap(const OwnPacketTap&) = delete;
    OwnPacketTap& operator=(const OwnPacketTap&) = delete;

    /// RouteOutput has given this route, and the packet that IP sends by it is to be taken.
    void Expect(const Ptr<Ipv4Route>& route);

    /// Marks the loopback interface as up again.
    void Reopen();

  private:
    void OnSendOutgoing(const Ipv4Header& header, Ptr<const Packet> payload, uint32_t interface);

    Ptr<Ipv4L3Protocol> m_ipv4;
    Handler m_handler;
    Ptr<Ipv4Route> m_expected;
    Time m_expectedAt;
    bool m_hasClosed{false};
    Time m_inUseAt{-1}; ///< The last instant in which a packet really went round the loopback
};

} // namespace ns3::manet

#endif
