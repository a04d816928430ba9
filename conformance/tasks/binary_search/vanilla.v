nothing chief():
  list<int> xs = [2, 5, 8, 12, 16, 23, 38]
  int low = 0
  int high = 7
  while low < high:
    int middle = (low + high) / 2
    if xs[middle] < 23:
      low = middle + 1
    else:
      high = middle
    endif
  endwhile
  printn(low)
end
