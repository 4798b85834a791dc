local function safe(column, placed)
  local distance = 1
  while placed do
    local other = placed[1]
    if other == column or other == column + distance or other == column - distance then return false end
    distance, placed = distance + 1, placed[2]
  end
  return true
end

local function solve(n, row, placed)
  if row == n then return 1 end
  local total = 0
  for column = n, 1, -1 do
    if safe(column, placed) then total = total + solve(n, row + 1, { column, placed }) end
  end
  return total
end

print(solve(tonumber(arg[1]), 0, false))
