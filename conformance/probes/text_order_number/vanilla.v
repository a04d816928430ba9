nothing chief():
  if "ab" < 3:
    printn("yes")
  else:
    printn("no")
  endif
end
