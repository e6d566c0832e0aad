-- The TLVs and address blocks of a message of RFC 5444 (5.3, 5.4). An address is spread over several
-- places, so no layout can describe it.

return function(_ENV)
    local function has(flags, mask)
        return masked(flags, mask) == 1
    end

    local function number(reader, size)
        return size > 0 and reader:uint(size) or 0
    end

    --- Files each TLV's value under its type in those of the `owners` that it covers.
    local function read_tlv(reader, owners)
        local type, flags = reader:uint(1), reader:uint(1)
        reader:skip(masked(flags, 0x80))
        local first, last = 1, #owners
        if has(flags, 0x40) or has(flags, 0x20) then
            first = reader:uint(1) + 1
            last = has(flags, 0x20) and reader:uint(1) + 1 or first
        end
        local length = has(flags, 0x10) and reader:uint(has(flags, 0x08) and 2 or 1) or 0
        local parts = has(flags, 0x04) and last - first + 1 or 1
        if first > last or last > #owners or length % parts ~= 0 then
            reader:fail("a TLV does not fit its addresses")
        end
        local value
        for index = first, last do
            if length > 0 and index - first < parts then
                value = reader:take(math.floor(length / parts))
            end
            owners[index].tlvs[type] = { value = value }
        end
    end

    local function read_tlvs(reader, owners)
        reader:within(reader:uint(2), function()
            while reader:remaining() > 0 do
                read_tlv(reader, owners)
            end
        end)
    end

    local function read_block(reader)
        local start, count, flags = reader.at, reader:uint(1), reader:uint(1)
        local head_size = has(flags, 0x80) and reader:uint(1) or 0
        local head = number(reader, math.min(head_size, 4))
        local tail_size = (has(flags, 0x40) or has(flags, 0x20)) and reader:uint(1) or 0
        local middle_size = 4 - head_size - tail_size
        if count == 0 or middle_size < 0 then
            reader:fail("an address block is impossible")
        end
        local tail = has(flags, 0x40) and number(reader, tail_size) or 0
        local block = {}
        for index = 1, count do
            local address = (head * 256 ^ middle_size + number(reader, middle_size)) * 256 ^ tail_size + tail
            block[index] = { address = math.floor(address), tlvs = {} }
        end
        for _, each in ipairs(block) do
            each.range = reader.tvb(start, reader.at - start)
        end
        reader:skip(has(flags, 0x10) and 1 or has(flags, 0x08) and count or 0)
        read_tlvs(reader, block)
        return block
    end

    --- Returns the message's TLVs by type, and its addresses, each with its range and its TLVs.
    return function(reader)
        local whole, addresses = { tlvs = {} }, {}
        read_tlvs(reader, { whole })
        while reader:remaining() > 0 do
            for _, each in ipairs(read_block(reader)) do
                table.insert(addresses, each)
            end
        end
        return whole.tlvs, addresses
    end
end
