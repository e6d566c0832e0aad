-- Babel. Wireshark reads all of it, so this only names a packet as rust/babel/src/wire/mod.rs does.

return function(_ENV)
    local PORT, PAD_1 = 6696, 0
    local value = sized(u8 "length", skip())
    local tlvs, kinds = { [PAD_1] = {} }, {}

    for code, names in pairs {
        [2] = { "AckRequest" },
        [3] = { "Ack", "Ack" },
        [4] = { "Hello", "Hello" },
        [5] = { "IHU", "Hello" },
        [8] = { "Update", "Update" },
        [9] = { "RouteRequest", "Request" },
        [10] = { "SeqnoRequest", "Request" },
    } do
        tlvs[code], kinds[names[1]] = message(names[1], "", value), names[2]
    end

    format {
        label = "Babel",
        port = PORT,
        layout = {
            built_in(PORT),
            u8("magic", { min = 42, max = 42 }),
            u8("version", { min = 2, max = 2 }),
            sized(u16 "body_length", repeated(switch("type", tlvs, value))),
            skip(), -- a trailer
        },
        kind = function(messages)
            for _, each in ipairs(messages) do
                if kinds[each.name] then
                    return kinds[each.name]
                end
            end
            return "Other"
        end,
    }
end
