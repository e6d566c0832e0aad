-- AMAHR's own messages: rust/amahr/src/wire. Those of MODE 1 are AODV's.

return function(_ENV)
    local MODE = { min = 1, max = 3 }
    local ACTIONS = { [0] = "DEFAULT", "DEGRADE_DESTINATION", "M1_M2", "M1_M2_l", "M1_M3", "M2_M1", "M3_M1" }

    local sender = {
        bits(1, { { 0x08, "supports_mode_3" }, { 0x04, "supports_mode_2" }, { 0x03, "mode", MODE } }),
        u16("hello_interval", { unit = "ms", min = 1, max = 60000 }),
        u16 "sequence",
    }

    local acks = counted(group("ack", "{neighbour}[ up to #{up_to}]", {
        node "neighbour",
        flag "has_table",
        when("has_table", u16 "up_to"),
        when(is("has_table", false), skip(2)),
    }))

    local entries = counted(group("entry", "{destination} in mode {mode}, hops {hops}, {action}", {
        node "destination",
        u8("hops", { special = { [255] = "infinite" } }),
        address "predecessor",
        address "next_hop",
        u8("ttl", { special = { [255] = "withdrawn" } }),
        bits(1, { { 0xf0, "mode", MODE }, { 0x0f, "action", { names = ACTIONS } } }),
        u8 "epoch",
    }))

    local setting = { u8("mode", MODE), u8("scope", { special = { [0] = "its own" }, max = 64 }) }

    --- A statistic travels as the logarithm of its size: rust/amahr/src/agent/context.rs.
    local function statistic(name, unit, sign)
        local function size(steps)
            if steps ~= 0xffff then
                return steps == 0 and 0 or (sign or 1) * 2 ^ (steps / 1024 - 24)
            end
        end
        return u16(name, { unit = unit, convert = size })
    end

    local context = group("context", "[load {load}]", {
        statistic("load", "/s"),
        statistic("mobility", "/s"),
        statistic("signal", "dBm", -1),
        statistic("congestion_drops", "/s"),
        statistic("offered", "/s"),
        statistic("losses", "/s"),
        statistic("control", "/s"),
        statistic "votes",
        statistic("calls", "/s"),
    })

    --- A byte of flags, from `least` to `most`, names the optional fields that follow it.
    local function extensions(least, most)
        return optional {
            bits(1, {
                { 0xff, "extensions", { min = least, max = most } },
                { 0x01, "has_context" }, { 0x02, "delegates" }, { 0x04, "has_power" }, { 0x08, "has_group" },
            }),
            when("has_context", counted(context, { max = 8 })),
            when("delegates", { flag "has_proxy", when("has_proxy", node "proxy") }),
            when("has_power", u8("power_reduction", { unit = "dB" })),
            when("has_group", counted(group("group", "{first} to {last}", { address "first", address "last" }))),
        }
    end

    local POWER = "[, {power_reduction} down]"

    format {
        label = "AMAHR",
        port = 654,
        accepts = starts_with(16, 19),
        layout = section(protocol("amahr", "AMAHR"), switch("type", {
            [16] = message("Hello", "in mode {mode}, {ack_count} neighbours[, proxy {proxy}]" .. POWER, {
                sender,
                u16("load", { unit = "packets/s" }),
                u32("mode_2_digest", { hex = true }),
                u32("mode_3_digest", { hex = true }),
                flag "has_plan",
                when("has_plan", { u16 "plan_version", u32("plan_digest", { hex = true }) }),
                acks,
                extensions(1, 7),
            }),
            [17] = message("Update", "#{sequence} since #{since}, {entry_count} entries" .. POWER, {
                sender, u16 "since", entries, extensions(4, 4),
            }),
            [18] = message("Table", "#{sequence}, {entry_count} entries" .. POWER, {
                sender, address "first", address "last", acks, entries, extensions(4, 4),
            }),
            [19] = message("Plan", "#{plan_version}, {default}, {exception_count} exceptions", {
                u16 "plan_version",
                group("default", "mode {mode}", setting),
                counted(group("exception", "{node} in mode {mode}", { node "node", setting }), { max = 200 }),
                extensions(8, 8),
            }),
        })),
    }
end
