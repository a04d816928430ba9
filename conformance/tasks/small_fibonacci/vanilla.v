nothing chief():
  int a = 0
  int b = 1
  while b < 3:
    printn(b)
    b = a + b
    a = b - a
  endwhile
end
