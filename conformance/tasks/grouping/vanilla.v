nothing chief():
  printn(2 + 3 * 4)
  printn((2 + 3) * 4)
end
