bool right():
  printn("ran")
  return true
end

nothing chief():
  printn(false and right())
end
