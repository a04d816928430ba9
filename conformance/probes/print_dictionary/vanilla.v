nothing chief():
  printn({"a": 1})
end
