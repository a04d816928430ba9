nothing chief():
  string name = "Ada"
  printn("Hello, " + name + "!")
end
