// SPDX-License-Identifier: GPL-2.0-only

#include "ip-internals.h"

#include "ns3-module/model/internal/ns3-version.h"

#include "ns3/ipv4-raw-socket-impl.h"
#include "ns3/ipv4-route.h"

namespace ns3::manet::ip
{
namespace
{

// An explicit instantiation may name a private member. If ns-3 renames one, this fails to compile.
template <typename Name, auto Pointer>
struct Expose
{
    friend constexpr auto MemberFor(Name /* name */)
    {
        return Pointer;
    }
};

#define EXPOSE(Name, member)                                                                       \
    struct Name                                                                                    \
    {                                                                                              \
        friend constexpr auto MemberFor(Name);                                                     \
    };                                                                                             \
    template struct Expose<Name, &Ipv4L3Protocol::member>

EXPOSE(IpForward, IpForward);
EXPOSE(LocalDeliver, LocalDeliver);
EXPOSE(RouteInputError, RouteInputError);
EXPOSE(ForwardTrace, m_unicastForwardTrace);
EXPOSE(RawSockets, m_sockets);

} // namespace

void
Forward(Ipv4L3Protocol& ipv4, const Ptr<Ipv4Route>& route, const Datagram& datagram)
{
    (ipv4.*MemberFor(IpForward()))(route, datagram.payload, datagram.header);
}

void
TraceForward(Ipv4L3Protocol& ipv4, const Datagram& datagram, uint32_t interface)
{
    (ipv4.*MemberFor(ForwardTrace()))(datagram.header, datagram.payload, interface);
}

void
Deliver(Ipv4L3Protocol& ipv4, const Datagram& datagram, uint32_t interface)
{
    if (!DELIVERY_SERVES_RAW_SOCKETS)
    {
        // A copy, since a socket's owner may close it.
        const auto sockets = ipv4.*MemberFor(RawSockets());
        for (const auto& socket : sockets)
        {
            socket->ForwardUp(datagram.payload, datagram.header, ipv4.GetInterface(interface));
        }
    }
    (ipv4.*MemberFor(LocalDeliver()))(datagram.payload, datagram.header, interface);
}

void
ReportNoRoute(Ipv4L3Protocol& ipv4, const Datagram& datagram)
{
    const auto report = MemberFor(RouteInputError());
    (ipv4.*report)(datagram.payload, datagram.header, Socket::ERROR_NOROUTETOHOST);
}

void
RouteInput(Ipv4L3Protocol& ipv4, const Datagram& datagram, uint32_t interface)
{
    if (ipv4.IsDestinationAddress(datagram.header.GetDestination(), interface))
    {
        Deliver(ipv4, datagram, interface);
    }
    else if (!ipv4.GetRoutingProtocol()->RouteInput(
                 datagram.payload,
                 datagram.header,
                 ipv4.GetNetDevice(interface),
                 MakeCallback(MemberFor(IpForward()), &ipv4),
                 {},
                 MakeCallback(MemberFor(LocalDeliver()), &ipv4),
                 MakeCallback(MemberFor(RouteInputError()), &ipv4)))
    {
        ReportNoRoute(ipv4, datagram);
    }
}

} // namespace ns3::manet::ip
