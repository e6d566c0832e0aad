// SPDX-License-Identifier: GPL-2.0-only

// Read before each of ns-3's sources in the fast build, which compiles many of them as one unit.
// Each would define its own g_log. Logging is compiled out, so one can stand for them all.

#include "ns3/log.h"

#define ADAPTIVE_MANET_JOIN(a, b) a##b
#define ADAPTIVE_MANET_LOG_NAME(number) ADAPTIVE_MANET_JOIN(g_log, number)

// The components keep their names, since scripts enable them by name.
#undef NS_LOG_COMPONENT_DEFINE
#undef NS_LOG_COMPONENT_DEFINE_MASK
#define NS_LOG_COMPONENT_DEFINE(name)                                                              \
    static ns3::LogComponent ADAPTIVE_MANET_LOG_NAME(__COUNTER__)(name, __FILE__)
#define NS_LOG_COMPONENT_DEFINE_MASK(name, mask) NS_LOG_COMPONENT_DEFINE(name)

inline ns3::LogComponent g_log("Ns3", __FILE__);
