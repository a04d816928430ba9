nothing chief():
  printn(6 / 2)
end
