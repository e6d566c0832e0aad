// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_LINK_ADDRESSES_H
#define ADAPTIVE_MANET_LINK_ADDRESSES_H

#include "address-prober.h"

#include "ns3/address.h"
#include "ns3/arp-cache.h"
#include "ns3/ipv4-address.h"
#include "ns3/nstime.h"

#include <functional>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

namespace ns3::manet
{

/**
 * Keeps ARP from losing packets on one interface.
 *
 * ns-3's ARP holds three packets for an unresolved neighbour, and after a failure refuses that
 * neighbour for 100 s. This class remembers the link address of each neighbour that was heard, so
 * that ARP is rarely needed; lengthens ARP's queue; never lets a dead entry refuse a packet; and
 * reports an unanswered request as a failed link.
 */
class LinkAddresses
{
  public:
    /// Takes the neighbour that did not answer, and an IP packet that waited for it.
    using FailureHandler = std::function<void(Ipv4Address, Ptr<const Packet>)>;

    /// \param cache the interface's cache, or null if its device needs no ARP
    /// \param onFailure called from within ARP, once for each packet that it gives up
    LinkAddresses(const Ptr<ArpCache>& cache, FailureHandler onFailure);
    ~LinkAddresses();
    LinkAddresses(const LinkAddresses&) = delete;
    LinkAddresses& operator=(const LinkAddresses&) = delete;

    /// Notes that a frame from the link address was sent by the neighbour.
    void Learn(Ipv4Address neighbour, const Address& linkAddress);

    /// The neighbour last heard from the link address, or 0.0.0.0.
    Ipv4Address SenderAt(const Address& linkAddress) const;

    /// The neighbours whose packets go to the link address.
    std::vector<Ipv4Address> ReceiversAt(const Address& linkAddress) const;

    /// Readies ARP for a packet to the neighbour.
    void Prepare(Ipv4Address neighbour);

    /// Removes the neighbour's ARP entry if it is dead, so that it neither refuses nor piles up.
    void Bury(Ipv4Address neighbour);

  private:
    struct Hash
    {
        size_t operator()(Ipv4Address address) const noexcept;
        size_t operator()(const Address& address) const noexcept;
    };

    struct Heard
    {
        Address linkAddress;
        bool disputed{false};  ///< Name and link address are not one to one, so ARP must decide
        bool confirmed{false}; ///< It has answered an ARP request for the name
        Time at;
        Time usedAt;        ///< When use in silence last counted as a doubt
        uint32_t doubts{0}; ///< The steps with such use since it was heard

        void Renew();
    };

    /// It points into m_heard, so that a frame from a known sender takes one look-up.
    struct Sender
    {
        Ipv4Address name;
        Heard* heard{nullptr};
    };

    void Remember(Ipv4Address neighbour, const Address& linkAddress);
    bool IsStillBelieved(Ipv4Address neighbour, Heard& heard);
    void Confirm(Ipv4Address neighbour, const Address& linkAddress);
    void Dispute(Ipv4Address neighbour);
    void Forget(Ipv4Address neighbour);
    void ForgetAsSender(Ipv4Address neighbour, const Heard& heard);
    void RemoveIfAlive(Ipv4Address neighbour);
    void ForgetOldest();
    void OnArpDrop(Ptr<const Packet> packet);

    Ptr<ArpCache> m_cache;
    FailureHandler m_onFailure;
    std::optional<AddressProber> m_prober;
    std::unordered_map<Ipv4Address, Heard, Hash> m_heard;
    std::unordered_map<Address, Sender, Hash> m_senders;
    std::set<Ipv4Address> m_resolving; ///< Those for which ARP has a request out
    Ipv4Address m_lastFailed{Ipv4Address::GetAny()};
    Time m_lastFailure{-1};
};

} // namespace ns3::manet

#endif
