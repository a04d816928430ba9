nothing chief():
  list<int> xs = []
  xs[0] = 7
  printn(xs)
end
