local function make_line(round)
    local parts = {}
    for i = 0, 199 do parts[#parts + 1] = " item-" .. i * round .. " ;" end
    return table.concat(parts)
end

local letters, sevens = 0, 0
for round = 0, 1499 do
    for field in make_line(round):gmatch("[^;]*") do
        local name = field:match("^%s*(.-)%s*$"):gsub("-", "::"):upper()
        letters = letters + utf8.len(name)
        if name:find("77", 1, true) then sevens = sevens + 1 end
    end
end
print(letters .. " " .. sevens)
