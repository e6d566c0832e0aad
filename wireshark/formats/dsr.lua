-- DSR's header: rust/dsr/src/wire. Wireshark's dissector loses its place after an option that it does
-- not know, as CSR's are, and files a source route's hops as acknowledgements. So all of it is read here.

return function(_ENV)
    local PAD_N, PAD_1, NO_ROUTE_ERROR = 0, 224, 0x80

    local standard = {
        [1] = message("Request", "#{id} for {target}[ via {record}]", {
            u16 "id", address "target", repeated(node "record"),
        }),
        [2] = message("Reply", "{route}", { bits(1, { { 0x80, "last_hop_external" } }), repeated(node "route") }),
        [3] = message("Error", "at {source}[, {unreachable} unreachable][, no route to {target}]", {
            u8("error", { special = { "node unreachable", [3] = "option not supported", [NO_ROUTE_ERROR] = "no route" } }),
            bits(1, { { 0x0f, "salvage", {} } }),
            node "source",
            node "destination",
            when(is("error", 1), node "unreachable"),
            when(is("error", 3), u8 "unsupported"),
            when(is("error", NO_ROUTE_ERROR), node "target"),
            unknown,
        }),
        [32] = message("Ack", "#{id}", { u16 "id", node "source", node "destination" }),
        [96] = message("SourceRoute", "[via {relay}, ]{segments_left} left", {
            bits(2, {
                { 0x8000, "first_hop_external" }, { 0x4000, "last_hop_external" },
                { 0x03c0, "salvage", {} }, { 0x003f, "segments_left", {} },
            }),
            repeated(node "relay"),
        }),
        [160] = message("AckRequest", "#{id}", u16 "id"),
    }

    local note_foreign = step(function(reader)
        reader.is_foreign = true
    end)

    local options, csr_names = { [PAD_1] = { title = "Pad1" } }, {}
    local function add(code, title, layout)
        options[code] = { title = title, sized(u8 "length", layout) }
    end
    add(PAD_N, "PadN", skip())
    for code, option in pairs(standard) do
        add(code, option.title, option)
    end
    for code, option in pairs(use "csr") do
        add(code, option.title, { note_foreign, option })
        csr_names[option.title] = true
    end
    local other = sized(u8 "length", { note_foreign, message("Unknown", "option {type}", unknown) })

    format {
        label = "DSR",
        ip_protocol = 48,
        layout = {
            section(protocol("manet_dsr", "DSR Options header"), {
                u8 "next_header",
                bits(1, { { 0x80, "flow_state", { max = 0 } } }),
                sized(u16 "length", repeated(group("option", "{type}", switch("type", options, other)))),
            }),
            payload(function(reader)
                return not reader.is_foreign
            end),
        },
        kind = function(messages)
            for _, each in ipairs(messages) do
                if csr_names[each.name] then
                    return each.name
                end
            end
            return messages[1] and messages[1].name or "Empty"
        end,
    }

    return {
        --- Whether the bytes from `at` to `limit` are a chain of the options that we know.
        are_options = function(tvb, at, limit)
            while at < limit and at + 1 < tvb:len() and options[tvb(at, 1):uint()] do
                at = at + (tvb(at, 1):uint() == PAD_1 and 1 or 2 + tvb(at + 1, 1):uint())
            end
            return at == limit
        end,
    }
end
