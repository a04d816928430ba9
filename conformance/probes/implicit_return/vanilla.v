int f():
  int x = 42
end

nothing chief():
  printn(f())
end
