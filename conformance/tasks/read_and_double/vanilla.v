nothing chief():
  int n = input().int()
  printn(2 * n)
end
