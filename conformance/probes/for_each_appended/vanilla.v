nothing chief():
  list<int> xs = [1]
  for int x in xs:
    if x == 1:
      xs.add_to_back(2)
    endif
    printn(x)
  endfor
end
