nothing chief():
  for int i in [1, 2]:
    if i == 2:
      printn(x)
    endif
    string x = "yes"
  endfor
end
