-- What several protocols carry: rust/core/src/motion.rs and links/report.rs.

return function(_ENV)
    local function vector(name, unit)
        local options = { unit = unit }
        return group(name, "({x}, {y}, {z})", { f32("x", options), f32("y", options), f32("z", options) })
    end

    local function share(in_255ths)
        return in_255ths / 255
    end

    return {
        motion = { vector("position", "m"), vector("velocity", "m/s") },
        reception = group("reception", "{neighbour_count} neighbours", {
            u8("marker", { min = 0xe7, max = 0xe7 }),
            address "first",
            address "last",
            counted(group("neighbour", "{address}, {ratio}", { node "address", u8("ratio", { convert = share }) })),
        }),
    }
end
