// SPDX-License-Identifier: GPL-2.0-only

// Installed ns-3 libraries are usually built without logging. Ours costs one test a step, so it
// stays in every build.
#ifndef NS3_LOG_ENABLE
#define NS3_LOG_ENABLE
#endif

#include "bridge.h"

#include "ns3/fatal-error.h"
#include "ns3/ipv4-address.h"
#include "ns3/log.h"

#include <iostream>
#include <set>
#include <sstream>

namespace ns3::manet
{

NS_LOG_COMPONENT_DEFINE("AdaptiveManet");

void
Fatal(const std::string& protocol, const std::string& message)
{
    NS_FATAL_ERROR(TypeNameOf(protocol) << ": " << message);
}

void
Warn(const std::string& message)
{
    static std::set<std::string> printed;
    if (printed.insert(message).second)
    {
        std::cerr << message << std::endl;
    }
}

std::string
TypeNameOf(const std::string& protocol)
{
    return "ns3::" + protocol + "::RoutingProtocol";
}

std::string
TextOf(ffi::Prefix prefix)
{
    std::ostringstream text;
    text << Ipv4Address(prefix.address);
    return text.str() + (prefix.length == 32 ? "" : "/" + std::to_string(prefix.length));
}

void
UpdateLogLevel()
{
    static ffi::LogLevel current = ffi::LogLevel::Off;
    ffi::LogLevel wanted = ffi::LogLevel::Off;
    if (!g_log.IsNoneEnabled())
    {
        // Rust's most detailed lines are ns-3's LOGIC, since ns-3 ranks DEBUG above INFO.
        wanted = g_log.IsEnabled(LOG_LOGIC)  ? ffi::LogLevel::Debug
                 : g_log.IsEnabled(LOG_INFO) ? ffi::LogLevel::Info
                                             : ffi::LogLevel::Warn;
    }
    if (wanted != current)
    {
        current = wanted;
        ffi::set_log_level(wanted);
    }
}

void
WriteLog(const rust::Vec<ffi::LogLine>& lines, uint32_t node)
{
    for (const auto& line : lines)
    {
        const LogLevel level = line.level == ffi::LogLevel::Warn   ? LOG_WARN
                               : line.level == ffi::LogLevel::Info ? LOG_INFO
                                                                   : LOG_LOGIC;
        // ns-3's own prefix names the event's node, which a script's events need not have.
        std::ostringstream prefix;
        if (!g_log.IsEnabled(LOG_PREFIX_TIME))
        {
            DefaultTimePrinter(prefix);
            prefix << ' ';
        }
        if (!g_log.IsEnabled(LOG_PREFIX_NODE))
        {
            prefix << "node " << node << ": ";
        }
        NS_LOG(level, prefix.str() << std::string(line.text));
    }
}

} // namespace ns3::manet
