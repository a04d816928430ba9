nothing chief():
  int n = 1
  list<int> xs = [0]
  xs[0] = n
  xs[0] = xs[0] + 1
  printn(n)
end
