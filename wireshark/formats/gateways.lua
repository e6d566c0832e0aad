-- A gateway's announcement: rust/gateways/src/wire.rs.

return function(_ENV)
    format {
        label = "Gateway",
        port = 6541,
        layout = section(protocol("gateway", "MANET gateway"),
            message("Gateway", "{address} #{number}, hops {hops}[, for {network}]", {
                node "address",
                u16 "number",
                u16("interval", { unit = "ms", min = 1, max = 60000 }),
                u8 "hops",
                counted(group("network", "{address}/{length}", { address "address", u8("length", { max = 32 }) })),
            })),
    }
end
