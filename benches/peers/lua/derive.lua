-- An expression is a number, "x", or { operator, operands... }.
local function add(a, b)
  if a == 0 then return b elseif b == 0 then return a end
  if type(a) == "number" and type(b) == "number" then return a + b end
  return { "+", a, b }
end

local function mul(a, b)
  if a == 0 or b == 0 then return 0 elseif a == 1 then return b elseif b == 1 then return a end
  if type(a) == "number" and type(b) == "number" then return a * b end
  return { "*", a, b }
end

local function derive(e)
  if e == "x" then return 1 elseif type(e) == "number" then return 0 end
  local operator, a, b = e[1], e[2], e[3]
  if operator == "+" then return add(derive(a), derive(b)) end
  if operator == "*" then return add(mul(derive(a), b), mul(a, derive(b))) end
  if operator == "sin" then return mul(derive(a), { "cos", a }) end
  return mul(mul(-1, derive(a)), { "sin", a })
end

local function size(e)
  if type(e) ~= "table" then return 1 end
  return 1 + size(e[2]) + (e[3] and size(e[3]) or 0)
end

local total = 0
for _ = 1, tonumber(arg[2]) do
  local e = { "*", { "sin", { "*", "x", "x" } }, { "cos", { "+", "x", 3 } } }
  for _ = 1, tonumber(arg[1]) do e = derive(e) end
  total = total + size(e)
end
print(total)
