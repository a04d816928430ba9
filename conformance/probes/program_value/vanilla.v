int chief():
  return 6 * 7
end
