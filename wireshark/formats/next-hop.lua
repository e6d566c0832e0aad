-- The beacon of protocols that are a next-hop rule: rust/next-hop/src/beacon.rs.

return function(_ENV)
    format {
        label = "Next-hop",
        port = 6546,
        layout = section(protocol("next_hop", "Next-hop rule"),
            message("Beacon", "with flags {flags}[, at {position}][, {energy}][, queue {queue}]", {
                bits(1, { { 0xff, "flags", { max = 7 } }, { 1, "has_motion" }, { 2, "has_energy" }, { 4, "has_queue" } }),
                when("has_motion", use("core").motion),
                when("has_energy", f32("energy", { unit = "J" })),
                when("has_queue", u16 "queue"),
            })),
    }
end
