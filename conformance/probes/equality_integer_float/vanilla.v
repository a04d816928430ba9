nothing chief():
  printn(1 == 1.0)
end
