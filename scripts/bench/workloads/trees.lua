local NUMBER <const>, NEGATE <const>, ADD <const>, MULTIPLY <const> = 1, 2, 3, 4

local function build(depth, seed)
    if depth == 0 then
        return { NUMBER, seed % 10 }
    elseif seed % 7 == 0 then
        return { NEGATE, (build(depth - 1, seed + 1)) }
    elseif seed % 2 == 0 then
        return { ADD, build(depth - 1, seed + 1), (build(depth - 1, seed + 4)) }
    else
        return { MULTIPLY, build(depth - 1, seed + 3), (build(depth - 1, seed + 2)) }
    end
end

local function mirror(term)
    local tag = term[1]
    if tag == NUMBER then
        return term
    elseif tag == NEGATE then
        return { NEGATE, (mirror(term[2])) }
    elseif tag == ADD then
        return { ADD, mirror(term[3]), (mirror(term[2])) }
    else
        return { MULTIPLY, mirror(term[3]), (mirror(term[2])) }
    end
end

local function evaluate(term)
    local tag = term[1]
    if tag == NUMBER then
        return term[2]
    elseif tag == NEGATE then
        return 10007 - evaluate(term[2])
    elseif tag == ADD then
        return (evaluate(term[2]) + evaluate(term[3])) % 10007
    else
        return evaluate(term[2]) * evaluate(term[3]) % 10007
    end
end

local total = 0
for round = 0, 99 do
    local term = build(14, round)
    total = total + evaluate(term) + evaluate(mirror(term))
end
print(total)
