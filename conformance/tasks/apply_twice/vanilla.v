int twice(lambda f, int x):
  return f(f(x))
end

nothing chief():
  lambda triple = [](int n): 3 * n end
  printn(twice(triple, 5))
end
