nothing chief():
  list<int> row = [1]
  while row.length() <= 5:
    printn(row)
    list<int> below
    int left = 0
    for int n in row:
      below.add_to_back(left + n)
      left = n
    endfor
    row = below.add_to_back(1)
  endwhile
end
