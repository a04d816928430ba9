nothing chief():
  list<int> values = [10, 9, 5, 4, 1]
  list<string> signs = ["X", "IX", "V", "IV", "I"]
  int n = 29
  string roman = ""
  for int i = 0, i < 5, i += 1:
    while n >= values[i]:
      roman += signs[i]
      n -= values[i]
    endwhile
  endfor
  printn(roman)
end
