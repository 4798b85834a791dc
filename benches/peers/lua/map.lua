-- Lua has no such transformation, so this is the loop that it would give.
local function map_tmc(f, xs)
  if not xs then return false end
  local first = { f(xs[1]), false }
  local last = first
  xs = xs[2]
  while xs do
    local cell = { f(xs[1]), false }
    last[2] = cell
    last, xs = cell, xs[2]
  end
  return first
end

local function map_nontail(f, xs)
  if not xs then return false end
  return { f(xs[1]), (map_nontail(f, xs[2])) }
end

local function succ(n) return n + 1 end

local map = arg[1] == "1" and map_tmc or map_nontail
local xs, last, sum = false, false, 0
for n = tonumber(arg[2]), 1, -1 do xs = { n, xs } end
for _ = 1, tonumber(arg[3]) do last = map(succ, xs) end
while last do sum, last = sum + last[1], last[2] end
print(("%.0f"):format(sum))
