nothing change(list<int> ys):
  ys[0] = 9
end

nothing chief():
  list<int> xs = [1, 2]
  change(xs)
  printn(xs)
end
