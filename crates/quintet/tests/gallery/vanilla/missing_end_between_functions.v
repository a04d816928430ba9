int one():
    return 1

int chief():
    printn(one())
    return 0
end
