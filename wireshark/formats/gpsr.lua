-- GPSR's beacon and routing header: rust/gpsr/src/wire.rs.

return function(_ENV)
    local gpsr, dsr = protocol("gpsr", "GPSR"), use "dsr"
    local PERIMETER, GREEDY_LENGTH, PERIMETER_LENGTH = 0x10, 28, 60

    local function metres(centimetres)
        return centimetres / 100
    end

    local function point(name)
        local options = { unit = "m", convert = metres }
        return group(name, "({x}, {y}, {z})", { i32("x", options), i32("y", options), i32("z", options) })
    end

    local function share(in_parts)
        return in_parts / 2 ^ 32
    end

    --- DSR has the same IP protocol, and the same first four bytes as a greedy packet that was never
    --- resent. Then only what follows tells them apart.
    local function is_ours(tvb)
        if tvb:len() < 4 then
            return false
        end
        local flags, length = tvb(1, 1):uint(), tvb(2, 2):uint()
        if flags == 0 then
            return length == GREEDY_LENGTH and tvb(0, 1):uint() ~= 59 and not dsr.are_options(tvb, 4, 4 + length)
        end
        return flags < 2 * PERIMETER and length == (flags < PERIMETER and GREEDY_LENGTH or PERIMETER_LENGTH)
    end

    format {
        label = "GPSR",
        port = 6543,
        layout = section(gpsr, switch("type", { [1] = message("Beacon", "at {position}", point "position") })),
    }

    format {
        label = "GPSR",
        ip_protocol = 48,
        accepts = is_ours,
        layout = {
            section(gpsr, message("Data", "from {sender} to {target}[, {perimeter} since {entry}]", {
                u8 "next_header",
                bits(1, { { PERIMETER, "perimeter" }, { PERIMETER - 1, "resends", {} } }),
                sized(u16 "length", {
                    node "sender",
                    point "position",
                    point "target",
                    when("perimeter", {
                        node "entry",
                        point "entry_position",
                        u32("progress", { convert = share }),
                        address "first_edge_tail",
                        address "first_edge_head",
                        address "pivot",
                    }),
                }),
            })),
            payload(),
        },
    }
end
