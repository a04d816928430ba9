nothing move(int n, string a, string b, string c):
  if n > 0:
    move(n - 1, a, c, b)
    printn(a + " to " + c)
    move(n - 1, b, a, c)
  endif
end

nothing chief():
  move(3, "A", "B", "C")
end
