local function stairs(n)
    if n < 3 then return n else return stairs(n - 1) + stairs(n - 2) end
end

local function tak(x, y, z)
    if y < x then return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) else return z end
end

local is_odd
local function is_even(n)
    if n == 0 then return true else return is_odd(n - 1) end
end

function is_odd(n)
    if n == 0 then return false else return is_even(n - 1) end
end

local evens = 0
for i = 0, 19999 do
    if is_even(i % 100) then evens = evens + 1 end
end
print(stairs(32) .. " " .. tak(24, 16, 8) .. " " .. evens)
