nothing chief():
  list<list<int>> rows = [[1, 2, 3], [4, 5, 6]]
  list<list<int>> columns
  for int i = 0, i < 3, i += 1:
    list<int> column
    for auto row in rows:
      column.add_to_back(row[i])
    endfor
    columns.add_to_back(column)
  endfor
  printn(columns)
end
