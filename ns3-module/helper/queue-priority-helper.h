// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_QUEUE_PRIORITY_HELPER_H
#define ADAPTIVE_MANET_QUEUE_PRIORITY_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/queue-priority.h"

#include <vector>

namespace ns3
{

/**
 * Lets chosen packets overtake others in a device's queue, under any routing protocol.
 *
 * A packet is urgent if it matches any of the rules. ARP always is. QoS Wi-Fi sends urgent packets
 * as video (AC_VI). Any other device gets a two-band queue disc in place of the one that it has,
 * and its own queue is shortened so that packets wait in the disc.
 */
class QueuePriorityHelper
{
  public:
    /**
     * Makes packets urgent by their ToS byte.
     * \param tos the bits that they have
     * \param mask the bits that count, by default those of the DSCP
     */
    void AddTos(uint8_t tos, uint8_t mask = 0xfc);

    /**
     * Makes UDP datagrams urgent by their port, such as those of a routing protocol.
     * \param port the port at either end. Only a datagram's first fragment shows it
     */
    void AddUdpPort(uint16_t port);

    /// \param rule takes a packet's IP header and payload, and says whether it is urgent
    void AddRule(manet::IsUrgent rule);

    /**
     * Applies the rules added so far. Call it once for a device.
     * \param devices the devices, on nodes with their internet stack installed
     */
    void Install(const NetDeviceContainer& devices) const;

  private:
    std::vector<manet::IsUrgent> m_rules; ///< Any one of them makes a packet urgent
};

} // namespace ns3

#endif
