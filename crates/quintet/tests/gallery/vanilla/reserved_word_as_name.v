int chief():
    int end = 10
    return 0
end
