nothing bump(int n):
  n += 1
end

nothing chief():
  int x = 1
  bump(x)
  printn(x)
end
