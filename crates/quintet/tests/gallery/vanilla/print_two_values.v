int chief():
    printn("sum", 3)
    return 0
end
