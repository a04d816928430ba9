nothing chief():
  printn(f())
end

string f():
  return "yes"
end
