nothing chief():
  int rounds = 0
  for int i = 1, i <= 0, i += 1:
    rounds += 1
  endfor
  printn(rounds)
end
