nothing show():
  printn(x)
end

nothing caller(string x):
  show()
end

nothing chief():
  caller("yes")
end
