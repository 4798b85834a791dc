local function make(depth)
  if depth == 0 then return { false, false } end
  return { make(depth - 1), (make(depth - 1)) }
end

local function size(tree)
  if not tree then return 0 end
  return 1 + size(tree[1]) + size(tree[2])
end

local deepest = tonumber(arg[1])
local lasting, times, total = make(deepest), 16, 0
for depth = deepest, 4, -2 do
  for _ = 1, times do total = total + size(make(depth)) end
  times = times * 4
end
print(total + size(lasting))
