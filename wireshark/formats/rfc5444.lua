-- The packets of OLSRv2 and AODVv2: rust/rfc5444. Wireshark shows their structure, and OLSRv2's
-- meanings. It leaves the Info column empty, and knows none of AODVv2's types.

return function(_ENV)
    local PORT, HELLO, TC, LEAST_HEADER = 269, 0, 1, 4
    local aodvv2 = use "aodvv2"

    --- After the type. The size counts the whole message.
    local function framed(body)
        return {
            bits(1, {
                { 0x80, "has_originator" }, { 0x40, "has_hop_limit" }, { 0x20, "has_hop_count" },
                { 0x10, "has_number" }, { 0x0f, "last_address_byte", {} },
            }),
            u16("size", { min = LEAST_HEADER }),
            around({
                when(is("last_address_byte", 3), {
                    when("has_originator", address "originator"),
                    when("has_hop_limit", u8 "hop_limit"),
                    when("has_hop_count", u8 "hop_count"),
                    when("has_number", u16 "number"),
                    body,
                }),
                skip(),
            }, function(reader, read)
                reader:within(reader.values.size - LEAST_HEADER, read)
            end),
        }
    end

    local types = {
        [HELLO] = message("HELLO", "[of {originator}]", framed {}),
        [TC] = message("TC", "of {originator} #{number}", framed {}),
    }
    for code, each in pairs(aodvv2.messages) do
        types[code] = message(each.name, each.summary, framed(each.body))
    end

    -- A message's optional fields must not be taken for the next one's.
    local one_message = around(switch("type", types, framed(unknown)), function(reader, read)
        reader.texts = {}
        read(reader)
    end)

    local layout = {
        built_in(PORT),
        bits(1, { { 0xf0, "version", { max = 0 } }, { 0x08, "has_packet_number" }, { 0x04, "has_tlvs" } }),
        when("has_packet_number", skip(2)),
        when("has_tlvs", sized(u16 "length", skip())),
        repeated(one_message),
    }

    format { label = "OLSRv2", port = PORT, layout = layout }
    format {
        label = "AODVv2",
        port = PORT,
        -- Its packets have no number and no TLVs, so the first type is the second byte.
        accepts = function(tvb)
            return tvb:len() > 1 and tvb(0, 1):uint() == 0 and aodvv2.messages[tvb(1, 1):uint()] ~= nil
        end,
        layout = layout,
        kind = function(messages)
            return messages[1] and messages[#messages].name
        end,
    }
end
