-- Okasaki's insertion. A node is { is_red, left, key, right }, and a leaf is false.
local function rotated(a, x, b, y, c, z, d)
  return { true, { false, a, x, b }, y, { false, c, z, d } }
end

local function balance(red, l, key, r)
  if not red then
    if l and l[1] then
      local ll, lr = l[2], l[4]
      if ll and ll[1] then return rotated(ll[2], ll[3], ll[4], l[3], lr, key, r) end
      if lr and lr[1] then return rotated(ll, l[3], lr[2], lr[3], lr[4], key, r) end
    end
    if r and r[1] then
      local rl, rr = r[2], r[4]
      if rl and rl[1] then return rotated(l, key, rl[2], rl[3], rl[4], r[3], rr) end
      if rr and rr[1] then return rotated(l, key, rl, r[3], rr[2], rr[3], rr[4]) end
    end
  end
  return { red, l, key, r }
end

local function add(x, tree)
  if not tree then return { true, false, x, false } end
  local key = tree[3]
  if x < key then return balance(tree[1], add(x, tree[2]), key, tree[4]) end
  if x > key then return balance(tree[1], tree[2], key, add(x, tree[4])) end
  return tree
end

local function depths(tree, depth)
  if not tree then return 0 end
  return depth + depths(tree[2], depth + 1) + depths(tree[4], depth + 1)
end

local total = 0
for first = tonumber(arg[2]), 1, -1 do
  local tree, seed = false, first
  for _ = 1, tonumber(arg[1]) do
    local root = add(seed, tree)
    tree, seed = { false, root[2], root[3], root[4] }, seed * 48271 % 2147483647
  end
  total = total + depths(tree, 1)
end
print(total)
