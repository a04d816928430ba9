nothing chief():
  printn(1.0 / 0.0)
end
