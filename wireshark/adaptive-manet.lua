-- Wireshark's way in to the dissectors: tshark -X lua_script:wireshark/adaptive-manet.lua
--
-- In a plugins folder Wireshark runs every file by itself, in any order. So each of the others only
-- returns a function, which is called from here. Its parameter, _ENV, holds the names that the file
-- sees as global: Lua's, Wireshark's and the engine's.

local ENGINE = { "reader", "fields", "layouts", "dissector" }
local FORMATS = {
    "amahr", "aodv", "augur", "babel", "dsr", "gateways", "gpsr", "ira", "next-hop", "promotion",
    "q-routing", "rfc5444", "tutorial",
}

-- It may be both installed and named by -X, and Wireshark refuses a protocol's name twice.
if package.loaded["adaptive-manet.dissectors"] then
    return
end
package.loaded["adaptive-manet.dissectors"] = true

local folder = debug.getinfo(1, "S").source:match("^@(.*[/\\])") or ""
local shared = setmetatable({}, { __index = _ENV })
local results = {}

local function run(path)
    if results[path] == nil then
        results[path] = assert(loadfile(folder .. path .. ".lua"))()(shared) or false
    end
    return results[path]
end

--- What another file of formats/ returns.
function shared.use(name)
    return run("formats/" .. name)
end

for _, name in ipairs(ENGINE) do
    run("engine/" .. name)
end
for _, name in ipairs(FORMATS) do
    shared.use(name)
end
shared.register_fields()
