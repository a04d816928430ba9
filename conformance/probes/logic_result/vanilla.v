nothing chief():
  printn(0 or 5)
end
