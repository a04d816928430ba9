nothing chief():
  printn(["a", "b"])
end
