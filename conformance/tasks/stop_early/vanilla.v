nothing chief():
  for int n in [5, 3, -1, 8]:
    if n < 0:
      break
    endif
    printn(n)
  endfor
end
