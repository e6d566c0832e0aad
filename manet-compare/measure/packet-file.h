// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_PACKET_FILE_H
#define MANET_COMPARE_PACKET_FILE_H

#include "measure/hindsight.h"

#include <ostream>

namespace compare
{

/// The CSV of --packets, with a row for each datagram.
void WritePackets(std::ostream& file, const Ledger& ledger, Hindsight& hindsight);

} // namespace compare

#endif
