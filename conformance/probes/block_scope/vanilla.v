nothing chief():
  if 1 < 2:
    string x = "yes"
  endif
  printn(x)
end
