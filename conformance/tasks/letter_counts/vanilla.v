nothing chief():
  map<string, int> counts
  for string c in "banana":
    counts[c] = 0
  endfor
  for string c in "banana":
    counts[c] = counts[c] + 1
  endfor
  printn(counts)
end
