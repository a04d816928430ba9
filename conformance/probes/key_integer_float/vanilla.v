nothing chief():
  map<int, string> d = {1: "yes"}
  printn(d[1.0])
end
