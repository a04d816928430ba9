int f(int n):
  int mine = n
  if n > 0:
    f(n - 1)
  endif
  return mine
end

nothing chief():
  printn(f(1))
end
