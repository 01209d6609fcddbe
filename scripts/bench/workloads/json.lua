-- Lua has no JSON of its own. This uses Debian's lua-cjson, which is written in C as ours is.
local json = require("cjson")

local readings = {}
for i = 0, 499 do
    local place = 'hall "' .. i .. '"'
    readings[#readings + 1] = { id = i, place = place, samples = { i, i * i, -i }, valid = i % 3 == 0 }
end
local total = 0
for _ = 1, 300 do
    for _, reading in ipairs(json.decode(json.encode(readings))) do
        total = total + reading.samples[2] + #reading.place
    end
end
print(math.tointeger(total))
