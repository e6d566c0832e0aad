-- The protocol of rust/tutorial. Copy this file for a protocol of your own.

return function(_ENV)
    format {
        label = "Tutorial",
        port = 6549,
        layout = section(protocol("tutorial", "Tutorial protocol"),
            message("Announcement", "#{number} of {origin}, hops {hops}", {
                node "origin", u16 "number", u8 "hops",
            })),
    }
end
