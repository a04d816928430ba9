int area(int w, int h):
  return w * h
end

nothing chief():
  printn(area(3, 4))
end
