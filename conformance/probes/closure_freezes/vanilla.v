nothing chief():
  string x = "then"
  lambda get = [x](): x end
  x = "now"
  printn(get())
end
