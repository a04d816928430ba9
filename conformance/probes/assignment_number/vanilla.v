nothing chief():
  int x = 1
  int y = x
  y += 1
  printn(x)
end
