int fib(int n):
  if n < 2:
    return n
  endif
  return fib(n - 1) + fib(n - 2)
end

nothing chief():
  printn(fib(15))
end
