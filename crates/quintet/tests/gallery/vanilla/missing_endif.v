int chief():
    if 1 < 2:
        printn("yes")
    return 0
end
