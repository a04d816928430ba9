nothing chief():
  printn(-5)
  printn("tea")
  printn([1, 2])
  printn({"tea": 12})
end
