-- Nested lists and for-each: a product of matrices, and its sum.
local function filled(n, seed)
  local rows = {}
  for i = 0, n - 1 do
    local row = {}
    for j = 0, n - 1 do row[#row + 1] = i * seed + j end
    rows[#rows + 1] = row
  end
  return rows
end
local size = 200
local a, b, c = filled(size, 3), filled(size, 5), filled(size, 0)
for i = 1, size do
  for j = 1, size do
    for k = 1, size do c[i][j] = c[i][j] + a[i][k] * b[k][j] end
  end
end
local total = 0
for round = 1, 100 do
  for _, row in ipairs(c) do
    for _, cell in ipairs(row) do total = total + cell end
  end
end
print(string.format("%d", total))
