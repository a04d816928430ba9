int fact(int n):
  if n == 0:
    return 1
  endif
  return n * fact(n - 1)
end

nothing chief():
  printn(fact(5))
  printn(fact(25))
end
