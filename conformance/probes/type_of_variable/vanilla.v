nothing chief():
  int x = 1
  x = "yes"
  printn(x)
end
