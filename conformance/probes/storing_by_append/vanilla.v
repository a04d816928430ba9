nothing chief():
  list<int> row = [1]
  list<list<int>> rows = []
  rows.add_to_back(row)
  row[0] = 9
  printn(rows)
end
