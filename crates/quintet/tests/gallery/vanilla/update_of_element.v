int chief():
    list<int> xs = [1]
    xs[0] += 1
    return 0
end
