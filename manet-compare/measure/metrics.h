// SPDX-License-Identifier: GPL-2.0-only

// The figures by which protocols are compared. A row here gives manet-lab a metric.

#ifndef MANET_COMPARE_METRICS_H
#define MANET_COMPARE_METRICS_H

#include "base/json.h"

namespace compare
{

inline Json
DescribeMetrics()
{
    struct Metric
    {
        const char* name;
        const char* title;
        Json unit;
        const char* better;
        const char* shown;  ///< In reports: "always", "if_present" or "on_request"
        const char* member; ///< Of a run's results. The metric is scale * member / per
        Json per{1};        ///< A number, or another member
        double scale{1};
        Json most{};
    };

    // clang-format off
    const std::vector<Metric> metrics{
        {"delivery", "Delivery", "%", "higher", "always", "delivered", "offered", 100, 100},
        {"delay_ms", "Delay", "ms", "lower", "always", "delay_mean_ms"},
        {"delay_p95_ms", "p95 delay", "ms", "lower", "always", "delay_p95_ms"},
        {"control_packets", "Control packets", "packets", "lower", "always", "control_packets"},
        {"control_kb", "Control kB", "kB", "lower", "always", "control_bytes", 1000},
        {"control_per_delivered", "Normalised routing load", {}, "lower", "always", "control_packets", "delivered"},
        {"transmissions_per_delivered", "Data tx/delivered", {}, "lower", "always", "data_transmissions", "delivered"},
        {"throughput_kbps", "Throughput", "kb/s", "higher", "if_present", "throughput_kbps"},
        {"jitter_ms", "Jitter", "ms", "lower", "if_present", "jitter_ms"},
        {"fairness", "Jain's fairness index", {}, "higher", "if_present", "fairness", 1, 1, 1},
        {"energy_above_idle_j", "Energy above idling", "J", "lower", "if_present", "energy_above_idle_j"},
        {"energy_j", "Energy used", "J", "lower", "on_request", "energy_j"},
        {"first_dead_s", "First dead node", "s", "higher", "if_present", "first_dead_s"},
        {"dead_nodes", "Dead nodes", {}, "lower", "on_request", "dead_nodes"},
        {"route_breaks", "Route breaks", {}, "lower", "on_request", "route_breaks"},
        {"link_failures", "Link failures", {}, "lower", "on_request", "link_failures"},
        {"path_existed", "Path existed", "%", "higher", "on_request", "path_share", 1, 100, 100},
        {"hops", "Hops", {}, "lower", "on_request", "hops_mean"},
    };
    // clang-format on
    std::vector<Json> described;
    described.reserve(metrics.size());
    for (const Metric& metric : metrics)
    {
        described.push_back(Json::Object({{"name", metric.name},
                                          {"title", metric.title},
                                          {"unit", metric.unit},
                                          {"least", 0},
                                          {"most", metric.most},
                                          {"better", metric.better},
                                          {"shown", metric.shown},
                                          {"member", metric.member},
                                          {"scale", metric.scale},
                                          {"per", metric.per}}));
    }
    return Json::Array(described);
}

} // namespace compare

#endif
