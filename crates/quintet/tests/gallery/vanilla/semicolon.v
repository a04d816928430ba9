int chief():
    int x = 1;
    return 0
end
