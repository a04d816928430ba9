int chief():
    printn("abc".lenght())
    return 0
end
