-- Q-routing: rust/q-routing/src/wire.rs.

return function(_ENV)
    local estimate = group("estimate", "{destination} in {time} via {next_hop}", {
        node "destination", u32 "stamp", address "next_hop", u32("time", { unit = "us" }),
    })

    format {
        label = "Q-routing",
        port = 6545,
        layout = section(protocol("q_routing", "Q-routing"), switch("type", {
            [1] = message("Hello", "with {heard_count} neighbours, {estimate_count} estimates", {
                u32("frame_time", { unit = "us", special = { [0] = "unknown" } }),
                counted(node "heard"),
                counted(estimate),
            }),
            [2] = message("Answer", "to packet {identification}: {estimate}", { u16 "identification", estimate }),
        })),
    }
end
