//! The attributes of ns-3's AODV. Every protocol accepts them, so that a script survives the swap.

use manet_core::parameter::Kind::{self, Boolean, Integer, Time};

/// With their types and ns-3's defaults. `EnableBroadcast` and `UniformRv` are the shim's own.
pub const AODV_ATTRIBUTES: [(&str, Kind, &str); 23] = [
    ("ActiveRouteTimeout", Time, "3s"),
    ("AllowedHelloLoss", Integer, "2"),
    ("BlackListTimeout", Time, "5.6s"),
    ("DeletePeriod", Time, "15s"),
    ("DestinationOnly", Boolean, "false"),
    ("EnableHello", Boolean, "true"),
    ("GratuitousReply", Boolean, "true"),
    ("HelloInterval", Time, "1s"),
    ("MaxQueueLen", Integer, "64"),
    ("MaxQueueTime", Time, "30s"),
    ("MyRouteTimeout", Time, "11.2s"),
    ("NetDiameter", Integer, "35"),
    ("NetTraversalTime", Time, "2.8s"),
    ("NextHopWait", Time, "50ms"),
    ("NodeTraversalTime", Time, "40ms"),
    ("PathDiscoveryTime", Time, "5.6s"),
    ("RerrRateLimit", Integer, "10"),
    ("RreqRateLimit", Integer, "10"),
    ("RreqRetries", Integer, "2"),
    ("TimeoutBuffer", Integer, "2"),
    ("TtlIncrement", Integer, "2"),
    ("TtlStart", Integer, "1"),
    ("TtlThreshold", Integer, "7"),
];
