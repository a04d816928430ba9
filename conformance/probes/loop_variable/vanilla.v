nothing chief():
  int x = 0
  for int x in [1, 2]:
  endfor
  printn(x)
end
