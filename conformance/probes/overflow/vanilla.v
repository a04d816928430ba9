nothing chief():
  printn(9223372036854775807 + 1)
end
