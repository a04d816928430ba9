nothing chief():
  print("a")
  printn("b")
end
