int chief():
    list<int> xs
    xs.append(1)
    return 0
end
