nothing chief():
  list<int> squares
  for int n in [1, 2, 3, 4]:
    squares.add_to_back(n * n)
  endfor
  printn(squares)
end
