nothing chief():
  list<int> row = [0]
  list<list<int>> rows = [row, row]
  rows[0][0] = 9
  printn(rows)
end
