nothing chief():
  list<int> row = [1]
  list<list<int>> rows = [[0]]
  rows[0] = row
  row[0] = 9
  printn(rows)
end
