# Appending to a list while passing it, each round, to a function that only reads it.
int last(list<int> xs):
    return xs[xs.length() - 1]
end

nothing chief():
    int size = 100000
    list<int> xs
    int total = 0
    for int i = 1, i <= size, i += 1:
        xs.add_to_back(i)
        total += last(xs)
    endfor
    printn(total)
end
