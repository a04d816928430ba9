int first_even(list<int> xs):
    int i = 0
    while true:
        if xs[i] % 2 == 0:
            return xs[i]
        endif
        i += 1
    endwhile
end
nothing grow(list<int> xs):
    xs.add_to_back(2)
end
nothing chief():
    list<int> xs
    printn(xs.length() > 0 and xs[-1] == 1)
    grow(xs)
    int n = 2 ^ first_even(xs)
    lambda scale = [n](int x): x * n end
    for auto x in xs:
        x += 1
        printn(scale(x))
    endfor
end
