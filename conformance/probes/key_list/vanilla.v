nothing chief():
  map<list<int>, string> d = {[1, 2]: "yes"}
  printn(d[[1, 2]])
end
