local function make_orders(count, seed)
    local orders = {}
    for i = 0, count - 1 do
        orders[#orders + 1] = { id = i, price = (i * 7919 + seed) % 1000, quantity = i % 5 + 1 }
    end
    return orders
end

local function revenue(orders, least)
    local total = 0
    for i = 1, #orders do
        local order = orders[i]
        if order.price >= least then total = total + order.price * order.quantity end
    end
    return total
end

local function sorted(orders, low, high)
    if high - low == 1 then return { orders[low + 1] } end
    local middle = (low + high) // 2
    local left, right = sorted(orders, low, middle), sorted(orders, middle, high)
    local merged, i, j = {}, 1, 1
    for _ = 1, high - low do
        if j > #right or (i <= #left and left[i].price <= right[j].price) then
            merged[#merged + 1] = left[i]
            i = i + 1
        else
            merged[#merged + 1] = right[j]
            j = j + 1
        end
    end
    return merged
end

local total = 0
for round = 0, 39 do
    local orders = make_orders(4000, round)
    for least = 0, 900, 100 do total = total + revenue(orders, least) end
    total = total + sorted(orders, 0, #orders)[2001].id
end
print(total)
