# Top-level code with globals, and small functions called in a loop.
int larger(int a, int b):
    if a > b:
        return a
    endif
    return b
end

int step(int n):
    return (n * 31 + 7) % 1009
end

nothing chief():
    int size = 3000000
    int best = 0
    int total = 0
    int n = 1
    for int i = 0, i < size, i += 1:
        n = step(n)
        best = larger(best, n)
        if n > 100 and n < 900:
            total += n
        endif
    endfor
    printn(total + best)
end
