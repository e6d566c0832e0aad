-- A place in one packet's bytes, and what has been read so far.

return function(_ENV)
    Reader = {}
    Reader.__index = Reader

    function Reader.new(tvb, pinfo, top)
        return setmetatable({
            tvb = tvb,
            pinfo = pinfo,
            top = top,
            tree = top,
            at = 0,
            limit = tvb:reported_len(),
            values = {}, -- by field name, for conditions
            texts = {}, -- the same as text, for summaries
            messages = {}, -- each with a name and a summary, for the Info column
        }, Reader)
    end

    --- Ends the reading, and marks the packet as malformed.
    function Reader.fail(_, fault)
        error({ fault = fault })
    end

    function Reader:remaining()
        return self.limit - self.at
    end

    function Reader:need(size)
        if size > self:remaining() then
            self:fail("the message is cut short")
        end
    end

    --- The next bytes, as a TvbRange.
    function Reader:take(size)
        self:need(size)
        if self.at + size > self.tvb:len() then
            error({ is_snapped = true })
        end
        self.at = self.at + size
        return self.tvb(self.at - size, size)
    end

    function Reader:uint(size)
        return self:take(size):uint()
    end

    function Reader:peek()
        local byte = self:uint(1)
        self.at = self.at - 1
        return byte
    end

    function Reader:skip(size)
        self:need(size)
        self.at = self.at + size
    end

    function Reader:finish()
        if self:remaining() > 0 then
            self:fail(string.format("the message ends %d bytes early", self:remaining()))
        end
    end

    --- Has `read` take exactly the next `size` bytes.
    function Reader:within(size, read)
        self:need(size)
        local outer = self.limit
        self.limit = self.at + size
        read(self)
        self:finish()
        self.limit = outer
    end

    --- Has `read` add its fields below a new item of `parent`, which then spans them.
    function Reader:below(parent, field, read)
        local outer, start = self.tree, self.at
        local item = parent:add(field, self.tvb(math.min(start, self.tvb:len()), 0))
        self.tree = item
        read(self)
        self.tree = outer
        item:set_len(math.max(math.min(self.at, self.tvb:len()) - start, 0))
        return item
    end

    --- Fills in the fields that a summary names as {field}. A part in [brackets] is left out
    --- unless all of its fields have a text.
    function Reader:summarise(template)
        local function fill(part)
            local is_whole = true
            local text = part:gsub("{([%w_]+)}", function(name)
                local found = self.texts[name] or ""
                is_whole = is_whole and found ~= ""
                return found
            end)
            return text, is_whole
        end
        return (fill((template:gsub("%[(.-)%]", function(part)
            local text, is_whole = fill(part)
            return is_whole and text or ""
        end))))
    end

    --- The bits of `value` under a `mask` without gaps. Lua 5.2 and 5.4 share no bit operators.
    function masked(value, mask)
        local lowest = 1
        while mask % (2 * lowest) == 0 do
            lowest = 2 * lowest
        end
        return math.floor(value % (mask + lowest) / lowest)
    end

    function dotted(number)
        return string.format("%d.%d.%d.%d", masked(number, 0xff000000), masked(number, 0xff0000),
            masked(number, 0xff00), masked(number, 0xff))
    end
end
