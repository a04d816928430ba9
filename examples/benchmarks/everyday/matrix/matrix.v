# Nested lists and for-each: a product of matrices, and its sum.
list<list<int>> filled(int n, int seed):
    list<list<int>> rows = []
    for int i = 0, i < n, i += 1:
        list<int> row = []
        for int j = 0, j < n, j += 1:
            row.add_to_back(i * seed + j)
        endfor
        rows.add_to_back(row)
    endfor
    return rows
end

nothing chief():
    int size = 200
    list<list<int>> a = filled(size, 3)
    list<list<int>> b = filled(size, 5)
    list<list<int>> c = filled(size, 0)
    for int i = 0, i < size, i += 1:
        for int j = 0, j < size, j += 1:
            for int k = 0, k < size, k += 1:
                c[i][j] = c[i][j] + a[i][k] * b[k][j]
            endfor
        endfor
    endfor
    int total = 0
    for int round = 0, round < 100, round += 1:
        for list<int> row in c:
            for int cell in row:
                total += cell
            endfor
        endfor
    endfor
    printn(total)
end
