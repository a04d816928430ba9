# The same with a list of lists.
int last(list<list<int>> rows):
    return rows[-1][0]
end

nothing chief():
    int size = 100000
    list<list<int>> rows
    int total = 0
    for int i = 1, i <= size, i += 1:
        rows.add_to_back([i, 0])
        total += last(rows)
    endfor
    printn(total)
end
