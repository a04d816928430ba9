# Lambdas are values. Each lists the variables that it takes along.
nothing chief():
    list<int> numbers = [1, 2, 3, 4, 5, 6]
    lambda even? = [](int n): n % 2 == 0 end
    lambda triple = times(3)

    printn(filter(numbers, even?))
    printn(apply(numbers, triple))
    printn(apply(numbers, compose(triple, times(10))))
end

lambda times(int factor):
    return [factor](int n): n * factor end
end

lambda compose(lambda first, lambda second):
    return [first, second](int n): second(first(n)) end
end

list<int> apply(list<int> numbers, lambda change):
    list<int> changed
    for int n in numbers:
        changed.add_to_back(change(n))
    endfor
    return changed
end

list<int> filter(list<int> numbers, lambda keep?):
    list<int> kept
    for int n in numbers:
        if keep?(n):
            kept.add_to_back(n)
        endif
    endfor
    return kept
end
