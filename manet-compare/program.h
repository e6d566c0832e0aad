// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_COMPARE_PROGRAM_H
#define MANET_COMPARE_PROGRAM_H

#include <string>
#include <vector>

namespace compare
{

/// Does what the flags ask, prints the answer, and returns the exit status. A process can do it
/// once.
int RunProgram(const std::vector<std::string>& arguments);

} // namespace compare

#endif
