nothing chief():
  list<int> s
  for string c in "23+4*1+":
    if c == "+":
      int n = s.pop_at(-1) + s.pop_at(-1)
      s.add_to_back(n)
    elseif c == "*":
      int n = s.pop_at(-1) * s.pop_at(-1)
      s.add_to_back(n)
    else:
      s.add_to_back(c.int())
    endif
  endfor
  printn(s[-1])
end
