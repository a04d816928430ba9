nothing chief():
  int n = 27
  int steps = 0
  while n != 1:
    if n % 2 == 0:
      n /= 2
    else:
      n = 3 * n + 1
    endif
    steps += 1
  endwhile
  printn(steps)
end
