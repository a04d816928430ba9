nothing chief():
  int n = 98765
  int total = 0
  while n > 0:
    total += n % 10
    n /= 10
  endwhile
  printn(total)
end
