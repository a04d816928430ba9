nothing chief():
  list<int> xs = [5, 2, 9, 1, 7]
  for int last = 4, last > 0, last -= 1:
    for int i = 0, i < last, i += 1:
      if xs[i] > xs[i + 1]:
        int held = xs[i]
        xs[i] = xs[i + 1]
        xs[i + 1] = held
      endif
    endfor
  endfor
  printn(xs)
end
