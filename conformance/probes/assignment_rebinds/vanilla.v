nothing chief():
  list<int> x = [1, 2]
  list<int> y = x
  y = [9, 2]
  printn(x)
end
