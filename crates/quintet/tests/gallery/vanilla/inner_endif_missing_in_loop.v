nothing chief():
  while true:
    if false:
      printn(1)
    printn(2)
  endwhile
end
