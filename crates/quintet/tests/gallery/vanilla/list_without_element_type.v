int chief():
    list xs = [1, 2]
    return 0
end
