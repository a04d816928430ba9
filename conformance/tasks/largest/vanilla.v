nothing chief():
  list<int> numbers = [8, 23, 4, 42, 16]
  int best = numbers[0]
  for int n in numbers:
    if n > best:
      best = n
    endif
  endfor
  printn(best)
end
