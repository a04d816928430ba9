# Adding keys to a dictionary and, where the dialect can, removing them from the front.
nothing chief():
    int size = 100000
    map<int, int> d
    for int i = 1, i <= size, i += 1:
        d[i] = i
    endfor
    int total = 0
    for int key, int value in d:
        total += value
    endfor
    printn(total)
end
