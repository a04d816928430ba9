nothing chief():
  printn({"a": 1, "a": 2})
end
