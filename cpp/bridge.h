// SPDX-License-Identifier: GPL-2.0-only

// The one way into Rust.

#ifndef ADAPTIVE_MANET_BRIDGE_H
#define ADAPTIVE_MANET_BRIDGE_H

#include "manet-bridge/src/lib.rs.h"

#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::manet
{

/// Ends the simulation with an ns-3 fatal error.
[[noreturn]] void Fatal(const std::string& protocol, const std::string& message);

/// Tells the user, once however many nodes would say the same.
void Warn(const std::string& message);

/// The name of a protocol's TypeId.
std::string TypeNameOf(const std::string& protocol);

/// As 192.0.2.0/24, or without the length if that is 32.
std::string TextOf(ffi::Prefix prefix);

/// Calls into Rust. An error or a panic there becomes an ns-3 fatal error with its message.
template <typename Call>
auto
CallRust(const std::string& protocol, Call&& call)
{
    try
    {
        return call();
    }
    catch (const std::exception& error)
    {
        Fatal(protocol, error.what());
    }
}

/// Valid as long as the vector is.
template <typename Item>
rust::Slice<const Item>
SliceOf(const std::vector<Item>& items)
{
    return {items.data(), items.size()};
}

/// Tells Rust which lines NS_LOG wants now.
void UpdateLogLevel();

/// Passes a node's lines from Rust to NS_LOG, with the time and the node before each.
void WriteLog(const rust::Vec<ffi::LogLine>& lines, uint32_t node);

} // namespace ns3::manet

#endif
