int chief():
    int i = 0
    i++
    return 0
end
