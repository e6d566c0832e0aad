// SPDX-License-Identifier: GPL-2.0-only

#include "link-addresses.h"

#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace ns3::manet
{
namespace
{

/// The most neighbours remembered, since a sender can claim any address.
constexpr size_t MAX_HEARD = 4096;

/// Room for a whole routing buffer, flushed to one neighbour.
constexpr uint32_t ARP_QUEUE_PACKETS = 1024;

/// ARP's own 1 s would hold a flow for 4 s at each next hop that is not there.
constexpr double ARP_WAIT_SECONDS = 0.3;

/// A neighbour that has been sent to in this many steps since it was heard is probed in the next
/// ones. A forger may have lent it a link address, and acknowledge all that is sent there.
constexpr uint32_t SILENT_STEPS = 4;
constexpr double STEP_SECONDS = 0.5;
constexpr uint32_t PROBES = 3;

} // namespace

size_t
LinkAddresses::Hash::operator()(Ipv4Address address) const noexcept
{
    return address.Get();
}

size_t
LinkAddresses::Hash::operator()(const Address& address) const noexcept
{
    std::array<uint8_t, Address::MAX_SIZE> bytes{};
    const uint32_t size = address.CopyTo(bytes.data());
    return std::accumulate(bytes.begin(),
                           bytes.begin() + size,
                           size_t{0},
                           [](size_t hash, uint8_t byte) { return hash << 8 | byte; });
}

LinkAddresses::LinkAddresses(const Ptr<ArpCache>& cache, FailureHandler onFailure)
    : m_cache(cache),
      m_onFailure(std::move(onFailure))
{
    if (m_cache)
    {
        UintegerValue queueSize;
        m_cache->GetAttribute("PendingQueueSize", queueSize);
        queueSize.Set(std::max<uint64_t>(queueSize.Get(), ARP_QUEUE_PACKETS));
        m_cache->SetAttribute("PendingQueueSize", queueSize);
        m_cache->SetWaitReplyTimeout(
            std::min(m_cache->GetWaitReplyTimeout(), Seconds(ARP_WAIT_SECONDS)));
        m_cache->TraceConnectWithoutContext("Drop", MakeCallback(&LinkAddresses::OnArpDrop, this));
        m_prober.emplace(m_cache, [this](Ipv4Address neighbour, const Address& linkAddress) {
            Confirm(neighbour, linkAddress);
        });
    }
}

LinkAddresses::~LinkAddresses()
{
    if (m_cache)
    {
        m_cache->TraceDisconnectWithoutContext("Drop",
                                               MakeCallback(&LinkAddresses::OnArpDrop, this));
    }
}

void
LinkAddresses::Learn(Ipv4Address neighbour, const Address& linkAddress)
{
    const auto sender = m_senders.find(linkAddress);
    const Ipv4Address earlierName =
        sender == m_senders.end() ? Ipv4Address::GetAny() : sender->second.name;
    if (sender != m_senders.end() && earlierName == neighbour)
    {
        sender->second.heard->Renew();
        return;
    }
    const auto heard = m_heard.find(neighbour);
    const bool isNew = heard == m_heard.end();
    if (m_cache && !isNew && heard->second.linkAddress != linkAddress)
    {
        // The address has moved, or one of the two is a forger who would swallow the packets.
        Dispute(neighbour);
        return;
    }
    Remember(neighbour, linkAddress);
    if (m_cache && isNew && !earlierName.IsAny())
    {
        // A second name for one link address is a new address, or a forgery.
        Dispute(neighbour);
        Dispute(earlierName);
    }
}

void
LinkAddresses::Heard::Renew()
{
    at = Simulator::Now();
    doubts = 0;
}

void
LinkAddresses::Dispute(Ipv4Address neighbour)
{
    const auto heard = m_heard.find(neighbour);
    if (heard != m_heard.end() && !std::exchange(heard->second.disputed, true))
    {
        RemoveIfAlive(neighbour);
    }
}

void
LinkAddresses::RemoveIfAlive(Ipv4Address neighbour)
{
    ArpCache::Entry* entry = m_cache ? m_cache->Lookup(neighbour) : nullptr;
    if (entry != nullptr && entry->IsAlive())
    {
        m_cache->Remove(entry);
    }
}

void
LinkAddresses::Remember(Ipv4Address neighbour, const Address& linkAddress)
{
    Heard& heard = m_heard[neighbour];
    if (heard.linkAddress != linkAddress)
    {
        ForgetAsSender(neighbour, heard);
        heard.linkAddress = linkAddress;
        heard.confirmed = false;
    }
    heard.Renew();
    m_senders[linkAddress] = {neighbour, &heard};
    if (m_heard.size() > MAX_HEARD)
    {
        ForgetOldest();
    }
}

void
LinkAddresses::ForgetOldest()
{
    const auto oldest =
        std::min_element(m_heard.begin(), m_heard.end(), [](const auto& a, const auto& b) {
            return std::pair(a.second.at, a.first) < std::pair(b.second.at, b.first);
        });
    Forget(oldest->first);
}

void
LinkAddresses::Forget(Ipv4Address neighbour)
{
    ForgetAsSender(neighbour, m_heard.at(neighbour));
    RemoveIfAlive(neighbour);
    m_heard.erase(neighbour);
}

void
LinkAddresses::ForgetAsSender(Ipv4Address neighbour, const Heard& heard)
{
    if (SenderAt(heard.linkAddress) == neighbour)
    {
        m_senders.erase(heard.linkAddress);
    }
}

void
LinkAddresses::Confirm(Ipv4Address neighbour, const Address& linkAddress)
{
    const auto heard = m_heard.find(neighbour);
    if (heard != m_heard.end() && heard->second.linkAddress == linkAddress)
    {
        heard->second.confirmed = true;
    }
}

bool
LinkAddresses::IsStillBelieved(Ipv4Address neighbour, Heard& heard)
{
    const Time now = Simulator::Now();
    if (heard.confirmed || heard.disputed ||
        now < std::max(heard.at, heard.usedAt) + Seconds(STEP_SECONDS))
    {
        return true;
    }
    heard.usedAt = now;
    ++heard.doubts;
    if (heard.doubts > SILENT_STEPS + PROBES)
    {
        return false;
    }
    if (heard.doubts > SILENT_STEPS && m_prober)
    {
        m_prober->Probe(neighbour, heard.linkAddress);
    }
    return true;
}

Ipv4Address
LinkAddresses::SenderAt(const Address& linkAddress) const
{
    const auto sender = m_senders.find(linkAddress);
    return sender == m_senders.end() ? Ipv4Address::GetAny() : sender->second.name;
}

std::vector<Ipv4Address>
LinkAddresses::ReceiversAt(const Address& linkAddress) const
{
    std::set<Ipv4Address> receivers;
    if (const Ipv4Address sender = SenderAt(linkAddress); !sender.IsAny())
    {
        receivers.insert(sender);
    }
    else if (m_cache)
    {
        for (ArpCache::Entry* entry : m_cache->LookupInverse(linkAddress))
        {
            receivers.insert(entry->GetIpv4Address());
        }
    }
    return {receivers.begin(), receivers.end()};
}

void
LinkAddresses::Prepare(Ipv4Address neighbour)
{
    if (!m_cache)
    {
        return;
    }
    Bury(neighbour);
    ArpCache::Entry* entry = m_cache->Lookup(neighbour);
    if (entry != nullptr && (entry->IsPermanent() || entry->IsAutoGenerated()))
    {
        return;
    }
    if (entry != nullptr && entry->IsWaitReply())
    {
        // Through ns-3.44, ARP aborts on a waiting entry that has expired.
        entry->UpdateSeen();
        m_resolving.insert(neighbour);
        return;
    }

    m_resolving.erase(neighbour);
    auto heard = m_heard.find(neighbour);
    if (heard != m_heard.end() && !IsStillBelieved(neighbour, heard->second))
    {
        Forget(neighbour);
        heard = m_heard.end();
        entry = m_cache->Lookup(neighbour);
    }
    if (heard != m_heard.end() && heard->second.disputed && entry != nullptr)
    {
        heard->second.disputed = false;
        Remember(neighbour, entry->GetMacAddress());
    }
    if (heard != m_heard.end() && !heard->second.disputed &&
        Simulator::Now() - heard->second.at < m_cache->GetAliveTimeout())
    {
        entry = entry != nullptr ? entry : m_cache->Add(neighbour);
        entry->SetMacAddress(heard->second.linkAddress);
        entry->UpdateSeen();
    }
    else if (entry == nullptr || entry->IsExpired())
    {
        m_resolving.insert(neighbour);
    }
}

void
LinkAddresses::Bury(Ipv4Address neighbour)
{
    ArpCache::Entry* entry = m_cache ? m_cache->Lookup(neighbour) : nullptr;
    if (entry != nullptr && entry->IsDead())
    {
        m_cache->Remove(entry);
    }
}

void
LinkAddresses::OnArpDrop(Ptr<const Packet> packet)
{
    // The trace names no neighbour. ARP marks an entry dead and then drops all its packets, so
    // they belong to the entry that was last seen to die.
    for (auto each = m_resolving.begin(); each != m_resolving.end();)
    {
        ArpCache::Entry* entry = m_cache->Lookup(*each);
        if (entry != nullptr && entry->IsDead())
        {
            m_lastFailed = *each;
            m_lastFailure = Simulator::Now();
        }
        each = entry != nullptr && entry->IsWaitReply() ? std::next(each) : m_resolving.erase(each);
    }
    if (m_lastFailure == Simulator::Now())
    {
        m_onFailure(m_lastFailed, packet);
    }
}

} // namespace ns3::manet
