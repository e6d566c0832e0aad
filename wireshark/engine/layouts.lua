-- How fields are put together: groups, lists, conditions and messages.

return function(_ENV)
    function bind(scope, layout)
        if layout.bind then
            return layout.bind(scope)
        end
        local reads = {}
        for index, each in ipairs(layout) do
            reads[index] = bind(scope, each)
        end
        return function(reader)
            for _, read in ipairs(reads) do
                read(reader)
            end
        end
    end

    --- An item that calls `control(reader, read)`, where `read` reads the layout once.
    function around(layout, control)
        local function bind_around(scope)
            local read = bind(scope, layout)
            return function(reader)
                control(reader, read)
            end
        end
        return { name = layout.name, bind = bind_around }
    end

    --- An item that only calls `act(reader)`.
    function step(act)
        return around({}, act)
    end

    --- Passes over so many bytes, or over all that are left.
    function skip(size)
        return step(function(reader)
            reader:skip(size or reader:remaining())
        end)
    end

    --- Shows the layout as a protocol of the packet.
    function section(scope, layout)
        local function bind_section()
            local read = bind(scope, layout)
            return function(reader)
                local item = reader:below(reader.top, scope.protocol.proto, read)
                if layout.title then
                    item:append_text(": " .. layout.title)
                end
            end
        end
        return { title = layout.title, bind = bind_section }
    end

    --- A subtree, whose name becomes part of its fields' filters.
    function group(name, summary, layout)
        local function bind_group(scope)
            local field = declare(scope, name, "none")
            local read = bind({ protocol = scope.protocol, prefix = scope.prefix .. name .. "." }, layout)
            return function(reader)
                local values, texts = reader.values, reader.texts
                reader.values, reader.texts = setmetatable({}, { __index = values }), {}
                local item = reader:below(reader.tree, field, read)
                texts[name] = reader:summarise(summary)
                item:append_text(": " .. texts[name])
                reader.values, reader.texts = values, texts
            end
        end
        return { name = name, bind = bind_group }
    end

    --- The layout is there if the flag of that name is set, or if `condition(values)` holds.
    function when(condition, layout)
        return around(layout, function(reader, read)
            local values = reader.values
            if values[condition] or type(condition) == "function" and condition(values) then
                read(reader)
            end
        end)
    end

    --- A condition: the field has this value.
    function is(name, value)
        return function(values)
            return values[name] == value
        end
    end

    --- The layout is there if any bytes are left.
    function optional(layout)
        return around(layout, function(reader, read)
            if reader:remaining() > 0 then
                read(reader)
            end
        end)
    end

    --- A length, and then a layout that fills as many bytes.
    function sized(length, layout)
        return {
            length,
            around(layout, function(reader, read)
                reader:within(reader.values[length.name], read)
            end),
        }
    end

    --- In a summary, a list stands as all its items, and NAME_count as their number.
    local function list(item, goes_on)
        return around(item, function(reader, read)
            local name, texts, count = item.name or "item", {}, 0
            while goes_on(reader, count) do
                read(reader)
                count = count + 1
                texts[count] = reader.texts[name] or ""
            end
            reader.texts[name] = table.concat(texts, " ")
            reader.texts[name .. "_count"] = string.format("%d", count)
        end)
    end

    --- As many items as an earlier field says.
    function times(count_name, item)
        return list(item, function(reader, count)
            return count < reader.values[count_name]
        end)
    end

    --- A count of one byte, with these options, and as many items.
    function counted(item, options)
        local name = item.name .. "_count"
        return { u8(name, options), times(name, item) }
    end

    --- Items until the bytes end, and at least `least` of them.
    function repeated(item, least)
        return list(item, function(reader, count)
            return reader:remaining() > 0 or count < (least or 0)
        end)
    end

    --- Puts its name and summary into the Info column. The name is the one that the protocol's
    --- counters use, unless the layout has a function `kind(reader)` that gives another.
    function message(name, summary, layout)
        local item = around(layout, function(reader, read)
            local entry = { name = name }
            table.insert(reader.messages, entry)
            read(reader)
            entry.name = layout.kind and layout.kind(reader) or name
            entry.summary = reader:summarise(summary)
        end)
        item.title = name
        return item
    end

    --- A byte that says which of the `cases` follows. Without a `default`, any other is malformed.
    function switch(name, cases, default)
        local function bind_switch(scope)
            local titles, reads = {}, {}
            for code, case in pairs(cases) do
                titles[code], reads[code] = case.title, bind(scope, case)
            end
            local read_code = u8(name, { special = titles }).bind(scope)
            local read_default = default and bind(scope, default)
            return function(reader)
                read_code(reader)
                local code = reader.values[name]
                local read = reads[code] or read_default
                if not read then
                    reader:fail(string.format("%s %d is unknown", name, code))
                end
                read(reader)
            end
        end
        return { bind = bind_switch }
    end
end
