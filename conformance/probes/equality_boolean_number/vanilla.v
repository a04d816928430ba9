nothing chief():
  printn(true == 1)
end
