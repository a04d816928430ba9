nothing chief():
  int n = 37
  string bits = ""
  while n > 0:
    bits = "01"[n % 2] + bits
    n /= 2
  endwhile
  printn(bits)
end
