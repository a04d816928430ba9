nothing set():
  x = 2
end

nothing chief():
  int x = 1
  set()
  printn(x)
end
