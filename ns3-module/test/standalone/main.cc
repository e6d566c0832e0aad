// SPDX-License-Identifier: GPL-2.0-only

// An ns-3 tree has its own test runner. An installed ns-3 does not.

#include "ns3/test.h"

int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
