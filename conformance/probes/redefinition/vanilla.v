int f():
  return 1
end

int f():
  return 2
end

nothing chief():
  printn(f())
end
