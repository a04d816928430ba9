nothing chief():
  list<int> xs = [10, 20, 30]
  printn(xs[-1])
end
