# Finds primes, the slow way.

bool is_prime(int n):
    if n < 2:
        return false
    endif
    for int d = 2, d * d <= n, d += 1:
        if n % d == 0:   # a divisor
            return false
        endif
    endfor
    return true
end

nothing swap(list<int> xs, int i, int j):
    int t = xs[i]
    xs[i] = xs[j]
    xs[j] = t
end

int chief():
    list<int> found = []
    map<string, int> seen = {}
    # go through them
    for int i = 0, i < 100, i += 1:
        if not is_prime(i):
            next
        endif
        if i > 20 and found.length() > 3:
            break
        endif
        found.add_to_back(i)
        seen["p" + i.string()] = (0 - i) / 2
    endfor
    swap(found, 0, found.length() - 1)
    printn(found)
    printn(seen)
    printn(found[-1])
    return 0
end
