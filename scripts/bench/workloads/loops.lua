local function longest_chain(limit)
    local best = 0
    for start = 1, limit - 1 do
        local n, length = start, 0
        while n ~= 1 do
            if n % 2 == 0 then n = n // 2 else n = 3 * n + 1 end
            length = length + 1
        end
        if length > best then best = length end
    end
    return best
end

local function count_primes(limit)
    local count = 0
    for n = 2, limit - 1 do
        local d = 2
        while d * d <= n and n % d ~= 0 do d = d + 1 end
        if d * d > n then count = count + 1 end
    end
    return count
end

local function checksum(rounds)
    local sum = 7
    for i = 0, rounds - 1 do sum = (sum * 31 + i) % 1000003 end
    return sum
end

print(longest_chain(40000) .. " " .. count_primes(120000) .. " " .. checksum(4000000))
