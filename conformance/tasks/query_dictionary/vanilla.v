nothing chief():
  map<string, int> stock = {"pear": 4, "fig": 9, "plum": 2}
  list<string> low
  for string name, int n in stock:
    if n < 5:
      low.add_to_back(name)
    endif
  endfor
  printn(low)
end
