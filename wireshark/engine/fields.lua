-- The single fields of a layout.
--
-- A layout is a list of items and of further layouts. An item is a table whose `bind(scope)` declares
-- its fields to Wireshark, and returns a function that reads them from a Reader. Outside any
-- section the scope has no protocol, and fields are read but not shown.
--
-- A number may have these options:
--   unit      follows the value
--   names     the name of each value. Any other is malformed
--   special   the names of some values, such as the one for infinity
--   min, max  beyond these it is malformed
--   convert   gives the real number that the bytes stand for, or nil for none
--   hex       shows it in hexadecimal

return function(_ENV)
    local protocols = {}

    --- The scope of the fields whose filters start with `name`.
    function protocol(name, title)
        protocols[name] = { proto = Proto(name, title), fields = {}, types = {} }
        return { protocol = protocols[name], prefix = name .. "." }
    end

    --- Wireshark takes each protocol's fields all at once.
    function register_fields()
        for _, each in pairs(protocols) do
            each.proto.fields = each.fields
        end
    end

    function label_of(name)
        return (name:gsub("_", " "):gsub("^%l", string.upper))
    end

    --- Messages that use the same name share a field.
    function declare(scope, name, type, ...)
        local owner, filter = scope.protocol, scope.prefix .. name
        if not owner then
            return nil
        end
        if not owner.fields[filter] then
            owner.fields[filter] = ProtoField[type](filter, label_of(name), ...)
            owner.types[filter] = type
        end
        assert(owner.types[filter] == type, filter .. " has two types")
        return owner.fields[filter]
    end

    -- A shower is bound like an item, and its function is given the bytes and their value.

    function shows_number(name, options, type)
        options = options or {}
        type = options.convert and "double" or type or "uint32"
        local is_whole = type == "uint32" or type == "int32"
        local format = is_whole and "%d" or "%.7g"
        local unit = options.unit and " " .. options.unit or ""
        local names, special = options.names, options.special or {}
        return function(scope)
            local field = is_whole and declare(scope, name, type, options.hex and base.HEX or base.DEC, names)
                or declare(scope, name, type)
            return function(reader, range, raw)
                local value = raw
                if options.convert then
                    value = options.convert(raw)
                end
                if value == nil then
                    return
                end
                local word = special[raw]
                reader.values[name] = value
                reader.texts[name] = word or names and names[raw] or format:format(value) .. unit
                if field then
                    reader.tree:add(field, range, value):append_text(word and " (" .. word .. ")" or unit)
                end
                if names and not names[raw] or raw < (options.min or raw) or raw > (options.max or raw) then
                    reader:fail(string.format("%s cannot be " .. format, name, value))
                end
            end
        end
    end

    --- In a summary, a flag that is set stands as its name.
    function shows_flag(name)
        return function(scope)
            local field = declare(scope, name, "bool")
            return function(reader, range, value)
                reader.values[name] = value ~= 0
                reader.texts[name] = value ~= 0 and name:gsub("_", " ") or ""
                if field then
                    reader.tree:add(field, range, value)
                end
                if value > 1 then
                    reader:fail(name .. " is neither 0 nor 1")
                end
            end
        end
    end

    local function is_node(number)
        local first = masked(number, 0xff000000)
        return number ~= 0 and number ~= 0xffffffff and first ~= 127 and (first < 224 or first > 239)
    end

    function shows_address(name, must_be_node)
        return function(scope)
            local field = declare(scope, name, "ipv4")
            return function(reader, range, number)
                local text = dotted(number)
                reader.values[name], reader.texts[name] = number, text
                if field then
                    reader.tree:add(field, range, Address.ip(text))
                end
                if must_be_node and not is_node(number) then
                    reader:fail(name .. " cannot be " .. text)
                end
            end
        end
    end

    local function item(name, size, decode, shower)
        local function bind(scope)
            local show = shower(scope)
            return function(reader)
                local range = reader:take(size)
                show(reader, range, range[decode](range))
            end
        end
        return { name = name, bind = bind }
    end

    local function numbers(size, decode, type)
        return function(name, options)
            return item(name, size, decode, shows_number(name, options, type))
        end
    end

    u8, u16, u32 = numbers(1, "uint"), numbers(2, "uint"), numbers(4, "uint")
    i8, i32 = numbers(1, "int", "int32"), numbers(4, "int", "int32")
    f32 = numbers(4, "float", "float")

    --- A byte that is 0 or 1.
    function flag(name)
        return item(name, 1, "uint", shows_flag(name))
    end

    --- Any IPv4 address.
    function address(name)
        return item(name, 4, "uint", shows_address(name))
    end

    --- An address that a node can have.
    function node(name)
        return item(name, 4, "uint", shows_address(name, true))
    end

    --- Fields that share `size` bytes. Each is { mask, name } for a flag, or { mask, name, options }
    --- for a number.
    function bits(size, parts)
        local function bind(scope)
            local shows = {}
            for index, part in ipairs(parts) do
                local name, options = part[2], part[3]
                shows[index] = (options and shows_number(name, options) or shows_flag(name))(scope)
            end
            return function(reader)
                local range = reader:take(size)
                for index, show in ipairs(shows) do
                    show(reader, range, masked(range:uint(), parts[index][1]))
                end
            end
        end
        return { bind = bind }
    end
end
