# R27: the nothing that an empty list gives is no element.
nothing chief():
    list<int> xs
    int last = xs[-1]
end
