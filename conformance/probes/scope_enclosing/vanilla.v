nothing chief():
  string x = "yes"
  lambda inner = [](): x end
  printn(inner())
end
