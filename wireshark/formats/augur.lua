-- Augur: rust/augur/src/wire.rs.

return function(_ENV)
    local INFINITE = 0x7fff
    local HEX = { hex = true }

    -- Its first entry names an advert.
    local note_kind = step(function(reader)
        local in_use, is_finite = reader.values.in_use, reader.values.cost ~= INFINITE
        local kind = is_finite and not in_use and "Offer" or in_use and not is_finite and "Need" or "Advert"
        reader.advert_kind = reader.advert_kind or kind
    end)

    local entry = group("entry", "{destination} (cost {cost})", {
        node "destination",
        u32("label", HEX),
        bits(2, { { 0x8000, "in_use" }, { INFINITE, "cost", { special = { [INFINITE] = "infinite" } } } }),
        note_kind,
    })

    local route = group("route", "{destination}, cost {cost}", {
        node "destination", u32("label", HEX), u16("cost", { max = INFINITE - 1 }),
    })

    local balance = i8("balance", { unit = "dBm" })
    local hops_left = u8("hops_left", { min = 1, max = 64 })
    local above = optional(u32("above", HEX))

    format {
        label = "Augur",
        port = 6542,
        layout = section(protocol("augur", "Augur"), switch("type", {
            [9] = message("Advert", "for {entry}", {
                balance,
                repeated(entry, 1),
                kind = function(reader)
                    return reader.advert_kind
                end,
            }),
            [10] = message("Search", "#{id} for {target} from {route}[, {unthinned}]", {
                balance, u16 "id", hops_left, flag "unthinned", route, node "target", above,
            }),
            [11] = message("Answer", "to {origin} for {route}", { balance, hops_left, node "origin", route, above }),
            [12] = message("Pushback", "for {destination}", { balance, node "destination" }),
        })),
    }
end
