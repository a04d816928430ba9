nothing chief():
  if 0:
    printn("yes")
  else:
    printn("no")
  endif
end
