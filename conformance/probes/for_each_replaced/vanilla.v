nothing chief():
  list<int> xs = [1, 2]
  for int x in xs:
    xs[1] = 9
    printn(x)
  endfor
end
