int twice(int n):
    return n * 2
end

int chief():
    printn(twice("4"))
    return 0
end
