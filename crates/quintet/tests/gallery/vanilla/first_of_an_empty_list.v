nothing chief():
    list<int> xs
    int first = xs[0]
end
