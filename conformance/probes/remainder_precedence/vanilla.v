nothing chief():
  printn(5 * 7 % 4)
end
