nothing chief():
  if "1" == 1:
    printn("yes")
  else:
    printn("no")
  endif
end
