-- IRA: rust/ira/src/wire.

return function(_ENV)
    local WHOLE_ADDRESS, LONG_COST = 0, 0x7e
    local ADVERT = "{destination}, cost {cost}[, {heard}]"

    local advert = group("advert", ADVERT, {
        node "destination",
        u16 "sequence",
        bits(2, { { 0x8000, "heard" }, { 0x7fff, "cost", { special = { [0x7fff] = "infinite" } } } }),
    })

    -- The fields have the values that a plain beacon would give them, so one filter serves both.
    local function bind_compact(scope)
        local destination, heard = shows_address("destination", true)(scope), shows_flag("heard")(scope)
        local cost = shows_number("cost", { special = { [0x7fff] = "infinite" }, max = 0x7fff })(scope)
        local read_sequence = bind(scope, u16 "sequence")
        return function(reader)
            local range = reader:take(1)
            local number = (reader.last_address or 0) + range:uint()
            if range:uint() == WHOLE_ADDRESS then
                range = reader:take(4)
                number = range:uint()
            end
            reader.last_address = number
            destination(reader, range, math.min(number, 0xffffffff))
            read_sequence(reader)
            range = reader:take(1)
            heard(reader, range, masked(range:uint(), 0x80))
            local short = masked(range:uint(), 0x7f)
            if short == LONG_COST then
                range = reader:take(2)
                cost(reader, range, range:uint())
            else
                cost(reader, range, short == 0x7f and 0x7fff or short)
            end
        end
    end

    local function beacon(each)
        return message("Beacon", "#{sequence}, {advert_count} adverts", {
            u16 "sequence",
            counted(each),
            optional(use("core").reception),
        })
    end

    local path = counted(node "path", { min = 1, max = 64 })

    local function request(name)
        return message(name, "#{id} from {originator} for {destination}, path {path}", {
            u8("broadcasts_left", { special = { [255] = "no limit" } }),
            u16 "id",
            node "originator",
            node "destination",
            path,
        })
    end

    format {
        label = "IRA",
        port = 6540,
        layout = section(protocol("ira", "IRA"), switch("type", {
            [1] = beacon(advert),
            [2] = request "Setup",
            [3] = request "FloodedSetup",
            [4] = request "Improvement",
            [5] = request "Repair",
            [6] = message("Reply", "for {destination}, cost {cost}, path {path}", {
                u16 "sequence", u16 "cost", node "destination", path,
            }),
            [7] = message("Failure", "of {destination}", counted(node "destination", { min = 1 })),
            [8] = beacon(group("advert", ADVERT, { bind = bind_compact })),
        })),
    }
end
