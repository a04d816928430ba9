nothing chief():
  list<int> x = [1, 2]
  list<int> y = x
  y[0] = 9
  printn(x)
end
