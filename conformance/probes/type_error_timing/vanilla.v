nothing chief():
  printn("started")
  printn("a" + 1)
end
