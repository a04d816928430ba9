nothing chief():
  int i = 1
  while i <= 2:
    if i == 2:
      printn(x)
    endif
    string x = "yes"
    i += 1
  endwhile
end
