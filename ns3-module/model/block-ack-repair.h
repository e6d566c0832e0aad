// SPDX-License-Identifier: GPL-2.0-only

#ifndef ADAPTIVE_MANET_BLOCK_ACK_REPAIR_H
#define ADAPTIVE_MANET_BLOCK_ACK_REPAIR_H

#include "ns3/net-device-container.h"

namespace ns3
{

/**
 * Mends Block Ack in ns-3.37, under any routing protocol. On later versions it does nothing.
 *
 * In 3.37 a recipient counts an agreement as made only when its ADDBA Response is acknowledged. If
 * that acknowledgement is lost, the originator already sends under the agreement. The run then
 * aborts, or the recipient holds back the next 64 packets. adaptive-manet's protocols call this.
 *
 * \param devices any devices. Those without Block Ack, or with the repair, are left alone
 */
void RepairBlockAck(const NetDeviceContainer& devices);

} // namespace ns3

#endif
