nothing chief():
  printn(-7 % 3)
end
