nothing chief():
  if [1, 2] == [1, 2]:
    printn("yes")
  else:
    printn("no")
  endif
end
