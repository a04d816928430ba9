int chief():
    printn([1, 2].length)
    return 0
end
