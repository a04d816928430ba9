nothing chief():
  list<int> xs = [10, 20]
  printn(xs[5])
end
