nothing chief():
  list<int> xs = [1, 2]
  xs[1] = xs
  xs[0] = 9
  printn(xs[1][0])
end
