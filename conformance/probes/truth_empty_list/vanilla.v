nothing chief():
  if []:
    printn("yes")
  else:
    printn("no")
  endif
end
