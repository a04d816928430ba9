int chief():
    total = 0
    return 0
end
