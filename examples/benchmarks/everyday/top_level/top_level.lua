-- Top-level code with globals, and small functions called in a loop.
local function larger(a, b)
  if a > b then return a end
  return b
end
local function step(n) return (n * 31 + 7) % 1009 end
local size, best, total, n = 3000000, 0, 0, 1
for i = 0, size - 1 do
  n = step(n)
  best = larger(best, n)
  if n > 100 and n < 900 then total = total + n end
end
print(total + best)
