-- AODV, and AOMDV on a port of its own: rust/aodv/src/wire.rs. Wireshark shows the messages, so they
-- are read here only for their summaries. It does not know our extensions.

return function(_ENV)
    local PORT = 654
    local core, ours = use "core", protocol("manet_aodv", "AODV extension")

    local function extension(scope, layout)
        return sized(u8 "length", section(scope, layout))
    end

    local extensions = repeated(switch("extension", {
        [64] = sized(u8 "length", use("promotion").advertisement),
        [65] = extension(ours, { u16 "hello_number", core.reception }),
        [66] = extension(ours, { f32 "path_value", optional(core.motion) }),
        [67] = extension(protocol("aomdv", "AOMDV"), node "last_hop"),
    }, extension(ours, unknown)))

    local EXTENDED = "[, last hop {last_hop}][, path value {path_value}][, router {router}]"

    local layout = {
        built_in(PORT),
        switch("type", {
            [1] = message("RREQ", "#{id} from {originator} for {destination}, hops {hops}" .. EXTENDED, {
                skip(2), u8 "hops", u32 "id", node "destination", skip(4), node "originator", skip(4), extensions,
            }),
            [2] = message("RREP", "of {destination} #{sequence}[ to {asker}], hops {hops}" .. EXTENDED, {
                skip(2), u8 "hops", node "destination", u32 "sequence", node "asker", skip(4), extensions,
                kind = function(reader)
                    if reader.values.destination == reader.values.asker then
                        reader.texts.asker = nil
                        return "HELLO"
                    end
                end,
            }),
            [3] = message("RERR", "for {unreachable}", {
                skip(2),
                counted({ name = "unreachable", address "unreachable", skip(4) }, { min = 1 }),
                extensions,
            }),
            [4] = message("RREP-ACK", "", skip(1)),
        }),
    }

    format { label = "AODV", port = PORT, layout = layout }
    format { label = "AOMDV", port = 6544, layout = layout }
end
