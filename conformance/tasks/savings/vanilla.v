nothing chief():
  int sum = 10
  sum += 5
  sum = sum * 2
  printn(sum)
end
