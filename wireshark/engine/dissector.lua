-- The one dissector that Wireshark calls. It finds the packet's format, reads it, and fills the columns.

return function(_ENV)
    local scope = protocol("manet", "Adaptive MANET")
    local manet = scope.protocol.proto
    local kind_field = declare(scope, "kind", "string")
    local unknown_field = declare(scope, "unknown", "bytes")
    local malformed = ProtoExpert.new("manet.malformed", "Malformed message", expert.group.MALFORMED,
        expert.severity.ERROR)
    manet.experts = { malformed }

    local NO_NEXT_HEADER = 59

    --- By UDP port or IP protocol: our formats, and the dissector that Wireshark had there.
    local places = {}

    --- Declares a format. Its keys are:
    ---   label       the Protocol column
    ---   port        its UDP port, or
    ---   ip_protocol its IP protocol
    ---   accepts     where formats share a place, a function of the Tvb. One format there has none
    ---   layout      its bytes
    ---   kind        a function that names a packet of several messages. By default the first does
    function format(spec)
        local number = spec.port or spec.ip_protocol
        if not places[number] then
            local parent = DissectorTable.get(spec.port and "udp.port" or "ip.proto")
            places[number] = { built_in = parent:get_dissector(number) }
            parent:add(number, manet)
        end
        spec.read = bind({ prefix = "" }, spec.layout)
        table.insert(places[number], spec.accepts and 1 or #places[number] + 1, spec)
    end

    --- Wireshark marks what its own dissectors cannot read, and then raises a Lua error as well.
    local function call(dissector, tvb, pinfo, tree)
        if dissector then
            pcall(dissector.call, dissector, tvb, pinfo, tree)
        end
    end

    local function call_built_in(reader, number)
        call(places[number].built_in, reader.tvb, reader.pinfo, reader.top)
    end

    --- Gives the whole packet to Wireshark's dissector for that port too, so that its filters still work.
    function built_in(port)
        return step(function(reader)
            call_built_in(reader, port)
        end)
    end

    --- The rest, if it is of a type that we do not know and that a node may skip.
    unknown = step(function(reader)
        if reader:remaining() > 0 then
            reader.tree:add(unknown_field, reader:take(reader:remaining()))
        end
    end)

    --- What follows a routing header whose field `next_header` names it. If `is_built_in(reader)`,
    --- Wireshark's own dissector reads the header again, and goes on from there.
    function payload(is_built_in)
        return step(function(reader)
            local next_header = reader.values.next_header
            reader.is_data = next_header ~= NO_NEXT_HEADER
            if is_built_in and is_built_in(reader) and places[reader.place].built_in then
                call_built_in(reader, reader.place)
            elseif reader.is_data and reader.at < reader.tvb:len() then
                local transport = DissectorTable.get("ip.proto"):get_dissector(next_header)
                call(transport or Dissector.get("data"), reader.tvb(reader.at):tvb(), reader.pinfo, reader.top)
            end
            if reader.is_data then
                reader:skip(reader:remaining())
            end
        end)
    end

    local function info_of(messages)
        local parts, last, repeats = {}, nil, 0
        for _, each in ipairs(messages) do
            local text = (each.summary or "") == "" and each.name or each.name .. " " .. each.summary
            if text == last then
                repeats = repeats + 1
                parts[#parts] = string.format("%s x%d", text, repeats)
            else
                last, repeats = text, 1
                table.insert(parts, text)
            end
        end
        return table.concat(parts, "; ")
    end

    local function kind_of(spec, reader)
        if reader.is_data then
            return "Data"
        end
        return spec.kind and spec.kind(reader.messages) or reader.messages[1] and reader.messages[1].name
    end

    local function dissect(spec, reader)
        local root = reader.top:add(manet, reader.tvb())
        local is_read, stop = pcall(function()
            spec.read(reader)
            reader:finish()
        end)
        if not is_read and type(stop) ~= "table" then
            error(stop, 0)
        end
        local kind, columns = kind_of(spec, reader), reader.pinfo.cols
        if kind then
            root:append_text(": " .. kind):add(kind_field, kind):set_generated()
        end
        if reader.is_data then
            columns.info:append(" [" .. spec.label .. " " .. info_of(reader.messages) .. "]")
        else
            columns.protocol:set(spec.label)
            columns.info:set(info_of(reader.messages))
        end
        if stop and stop.fault then
            root:add_proto_expert_info(malformed, "Malformed: " .. stop.fault)
            columns.info:append(" [Malformed: " .. stop.fault .. "]")
        elseif stop then
            columns.info:append(" [The capture holds only part of it]")
        end
    end

    function manet.dissector(tvb, pinfo, tree)
        local reader = Reader.new(tvb, pinfo, tree)
        reader.place = pinfo.match_uint
        local place = places[reader.place] or {}
        -- We have no IPv6, where AMAHR's types are those of a draft of AODV.
        if tostring(pinfo.net_src):find(":") then
            if not place.built_in then
                return 0
            end
            call_built_in(reader, reader.place)
            return tvb:len()
        end
        for _, spec in ipairs(place) do
            if not spec.accepts or spec.accepts(tvb) then
                dissect(spec, reader)
                return tvb:len()
            end
        end
        return 0
    end

    --- For `accepts`: the first byte lies in this range.
    function starts_with(least, most)
        return function(tvb)
            local first = tvb:len() > 0 and tvb(0, 1):uint()
            return first and first >= least and first <= most
        end
    end
end
