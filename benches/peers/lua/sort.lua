local function merge(xs, ys)
  local before = { false, false }
  local last = before
  while xs and ys do
    local cell
    if xs[1] <= ys[1] then cell, xs = { xs[1], false }, xs[2] else cell, ys = { ys[1], false }, ys[2] end
    last[2] = cell
    last = cell
  end
  last[2] = xs or ys
  return before[2]
end

local function sort(xs)
  if not xs or not xs[2] then return xs end
  local left, right = false, false
  while xs do left, right, xs = { xs[1], right }, left, xs[2] end
  return merge(sort(left), sort(right))
end

local xs, seed, digest = false, 1, 0
for _ = 1, tonumber(arg[1]) do xs, seed = { seed, xs }, seed * 48271 % 2147483647 end
for _ = 1, tonumber(arg[2]) do
  local sorted = sort(xs)
  while sorted do digest, sorted = (digest * 31 + sorted[1]) % 1000003, sorted[2] end
end
print(digest)
