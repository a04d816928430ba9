string even(int n):
  if n == 0:
    return "even"
  endif
  return odd(n - 1)
end

string odd(int n):
  if n == 0:
    return "odd"
  endif
  return even(n - 1)
end

nothing chief():
  printn(even(7))
end
