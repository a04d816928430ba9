int same(int n):
  return n
end

nothing chief():
  printn(same(1, 2))
end
