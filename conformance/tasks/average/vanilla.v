nothing chief():
  int total = 0
  for int n in [3, 4, 5, 6]:
    total += n
  endfor
  printn(total / 4.0)
end
