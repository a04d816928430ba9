nothing chief():
  printn(1 / 0)
end
