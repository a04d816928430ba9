nothing chief():
  int width = 7
  int height = 4
  printn(width * height)
  printn(2 * (width + height))
end
