nothing chief():
  string line = "one small step"
  printn(line.split(" "))
end
