local function fold(f, acc, xs)
  while xs do acc, xs = f(acc, xs[1]), xs[2] end
  return acc
end

local function add(a, b) return a + b end

local xs, total = false, 0
for n = tonumber(arg[1]), 1, -1 do xs = { n, xs } end
for _ = 1, tonumber(arg[2]) do total = fold(add, total, xs) end
print(("%.0f"):format(total))
