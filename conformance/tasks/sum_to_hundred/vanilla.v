nothing chief():
  int total = 0
  for int i = 1, i <= 100, i += 1:
    total += i
  endfor
  printn(total)
end
