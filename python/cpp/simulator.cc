// SPDX-License-Identifier: GPL-2.0-only

// What the Python package's Rust calls of the simulator. python/src/simulator.rs declares the same.

#include "manet-compare/program.h"

#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/node.h"

extern "C" int
adaptive_manet_run(const char* const* arguments, size_t count) noexcept
{
    return compare::RunProgram({arguments, arguments + count});
}

extern "C" uint32_t
adaptive_manet_node_count() noexcept
{
    return ns3::NodeList::GetNNodes();
}

/// Writes a node's true position and velocity, as six numbers.
extern "C" void
adaptive_manet_true_motion(uint32_t node, double* out) noexcept
{
    const auto model = ns3::NodeList::GetNode(node)->GetObject<ns3::MobilityModel>();
    for (const ns3::Vector& vector : {model->GetPosition(), model->GetVelocity()})
    {
        *out++ = vector.x;
        *out++ = vector.y;
        *out++ = vector.z;
    }
}
