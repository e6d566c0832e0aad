-- Router promotion: rust/promotion/src/wire. Its data travels under DSR's header.

return function(_ENV)
    local promotion = protocol("promotion", "Router promotion")

    local router = group("router", "{address} at {hops} hops", { node "address", u16 "stamp", u8 "hops", u8 "reach" })

    local function path(name)
        return counted(node(name), { max = 62 })
    end

    local link = group("broken", "{from}-{to}", { node "from", node "to" })
    local cost = u8("cost", { min = 1 })

    local function report(costs)
        return group("report", "of {reporter}, {entry_count} entries", {
            node "reporter",
            counted(group("entry", "{next_hop}[, then {destination}][, of router {other_router}]", {
                bits(1, { { 0x04, "has_other_router" }, { 0x02, "two_hops" }, { 0x01, "capable" } }),
                node "next_hop",
                when("two_hops", node "destination"),
                when("has_other_router", node "other_router"),
            }), { max = 100 }),
            costs,
        })
    end

    local function notice(name, summary, layout)
        return message(name, "from {from}" .. summary, { node "from", path "trail", path "ahead", layout })
    end

    format {
        label = "Promotion",
        port = 654,
        accepts = starts_with(64, 255),
        layout = section(promotion, switch("type", {
            [64] = message("Notification", "of {router}", router),
            [65] = message("Report", "{report}", { u8 "hops_left", report(optional(times("entry_count", cost))) }),
            [66] = message("Query", "from {asker} for {destination}[, broken {broken}]", {
                node "asker", node "destination", counted(link, { max = 62 }),
                path "trail", path "detour", path "stem", path "asked",
            }),
            [67] = message("Answer", "for {destination}, {path_count} nodes[: {path}]", {
                node "destination", path "path", path "trail",
            }),
            [68] = message("Break", "of {broken}", { link, path "trail" }),
            [69] = notice("Offer", ", confirms #{confirmed}", { u16 "session", u16 "confirmed" }),
            [70] = notice("Summary", " #{number}, {report_count} reports", {
                u16 "session", u16 "number", counted(report(counted(cost)), { max = 64 }),
            }),
            [71] = notice("Withdrawal", "", {}),
        })),
    }

    local function has_router(values)
        return values.length > 1
    end

    -- In an extension of AODV. A node that knows no router sends one byte.
    return {
        advertisement = section(promotion, {
            when(has_router, router),
            when(is("length", 1), u8("no_router", { max = 0 })),
        }),
    }
end
