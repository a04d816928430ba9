lambda adder(int n):
  return [n](int x): x + n end
end

nothing chief():
  lambda plus = adder(10)
  printn(plus(1))
end
