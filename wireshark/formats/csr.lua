-- CSR's options in DSR's header: rust/csr/src/wire.rs.

return function(_ENV)
    local csr = protocol("csr", "CSR")
    local rank = { u8 "degree", node "id" }
    local RANK = "of {id}, degree {degree}"
    local path = repeated(node "path", 2)

    local options = {
        [0x11] = message("Election", RANK, rank),
        [0x12] = message("Topology", RANK, rank),
        [0x13] = message("Abort", "of {id}", node "id"),
        [0x14] = message("Registration", "of {head}[, {wants_reply}]", {
            bits(1, { { 0x01, "wants_reply" } }), node "head",
        }),
        [0x15] = message("Members", "of {head}: {member}", { node "head", repeated(node "member", 1) }),
        [0x16] = message("Registered", "with a wait of {wait}", u16("wait", { unit = "ms" })),
        [0x17] = message("CellQuery", "to {head}", node "head"),
        [0x18] = message("ServerQuery", "from {source} for {target}", { node "source", node "via", node "target" }),
        [0x19] = message("Answer", "{path}", path),
        [0x1a] = message("NotFound", "from {source} for {target}", { node "source", node "target" }),
        [0x1b] = message("Search", "for {target}", node "target"),
        [0x1c] = message("Locate", "", {}),
        [0x1d] = message("Found", "{path}", path),
        [0x71] = message("Status", RANK, rank),
        [0x72] = message("Cell", RANK .. "[, {server}][, {operational}]", {
            bits(1, { { 0x02, "server" }, { 0x01, "operational" } }), rank,
        }),
    }

    for code, option in pairs(options) do
        options[code] = section(csr, option)
    end
    return options
end
