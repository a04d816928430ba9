nothing chief():
  if "apple" < "fig":
    printn("yes")
  else:
    printn("no")
  endif
end
