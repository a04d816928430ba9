int gcd(int a, int b):
  if b == 0:
    return a
  endif
  return gcd(b, a % b)
end

nothing chief():
  printn(gcd(1071, 462))
end
