int chief():
    int x = 3
    printn(-x)
    return 0
end
