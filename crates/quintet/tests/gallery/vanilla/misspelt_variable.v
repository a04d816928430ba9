int chief():
    int total = 0
    printn(totl)
    return 0
end
