int chief():
    float price = 10
    return 0
end
