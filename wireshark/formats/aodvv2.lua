-- What AODVv2's messages mean: rust/aodvv2/src/wire.rs.

return function(_ENV)
    local ACK_REQ, PATH_METRIC, SEQ_NUM, ADDRESS_TYPE = 128, 129, 130, 131
    local ROLES = { [0] = "origin", "target", "unreachable", "packet_source" }
    local aodvv2, read_body = protocol("aodvv2", "AODVv2"), use "rfc5444-body"

    --- The range and the number of an address's TLV, if it has a value of that size.
    local function tlv(owner, type, size)
        local range = owner.tlvs[type] and owner.tlvs[type].value
        if range and range:len() == size then
            return range, range:uint()
        end
    end

    local function bind_body(scope)
        local roles = {}
        for code, name in pairs(ROLES) do
            roles[code] = {
                name = name,
                address = shows_address(name)(scope),
                sequence = name ~= "packet_source" and shows_number(name .. "_sequence")(scope),
            }
        end
        local metric, ack_request = shows_number("metric")(scope), shows_flag("ack_request")(scope)
        return function(reader)
            local start = reader.at
            local tlvs, addresses = read_body(reader)
            if tlvs[ACK_REQ] then
                ack_request(reader, reader.tvb(start, 2), 1)
            end
            for _, each in ipairs(addresses) do
                local _, code = tlv(each, ADDRESS_TYPE, 1)
                local role = roles[code]
                if role then
                    local earlier = reader.texts[role.name]
                    role.address(reader, each.range, each.address)
                    reader.texts[role.name] = (earlier and earlier .. " " or "") .. reader.texts[role.name]
                    if role.sequence and tlv(each, SEQ_NUM, 2) then
                        role.sequence(reader, tlv(each, SEQ_NUM, 2))
                    end
                    if tlv(each, PATH_METRIC, 1) then
                        metric(reader, tlv(each, PATH_METRIC, 1))
                    end
                end
            end
        end
    end

    local body = section(aodvv2, { bind = bind_body })

    return {
        messages = {
            [224] = { name = "RREQ", summary = "from {origin} #{origin_sequence} for {target}, hops {metric}", body = body },
            [225] = { name = "RREP", summary = "of {target} #{target_sequence} to {origin}, hops {metric}", body = body },
            [226] = { name = "RERR", summary = "for {unreachable}", body = body },
            [227] = { name = "RREP_Ack", summary = "[({ack_request})]", body = body },
        },
    }
end
