nothing chief():
  list<int> xs = [7, 8, 9]
  xs[1] = xs[0]
  printn(xs)
end
