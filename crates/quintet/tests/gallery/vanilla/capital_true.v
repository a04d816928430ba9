int chief():
    bool done = True
    return 0
end
