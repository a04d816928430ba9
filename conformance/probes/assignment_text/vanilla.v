nothing chief():
  string x = "cat"
  string y = x
  y[0] = "b"
  printn(x)
end
