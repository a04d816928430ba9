int chief():
    list<int> xs = [1, 2, 3]
    printn(xs[3])
    return 0
end
