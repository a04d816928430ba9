int chief():
    int x = 1
    int x = 2
    return 0
end
