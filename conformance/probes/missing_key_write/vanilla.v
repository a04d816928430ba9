nothing chief():
  map<string, int> d = {"a": 1}
  d["b"] = 2
  printn(d)
end
