list<int> sort(list<int> xs):
  if xs == []:
    return []
  endif
  list<int> low
  list<int> high
  for int x in xs:
    if x < xs[0]:
      low.add_to_back(x)
    elseif x > xs[0]:
      high.add_to_back(x)
    endif
  endfor
  list<int> all = sort(low)
  all.add_to_back(xs[0])
  for int x in sort(high):
    all.add_to_back(x)
  endfor
  return all
end

nothing chief():
  printn(sort([5, 2, 9, 1, 7, 4]))
end
