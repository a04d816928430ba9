nothing chief():
  printn(7 / 2)
end
