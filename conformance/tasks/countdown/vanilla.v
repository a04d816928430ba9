nothing chief():
  for int i = 3, i >= 1, i -= 1:
    printn(i)
  endfor
  printn("liftoff")
end
