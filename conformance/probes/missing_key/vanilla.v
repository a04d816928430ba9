nothing chief():
  map<string, int> d = {"a": 1}
  printn(d["b"])
end
