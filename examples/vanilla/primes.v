# The sieve of Eratosthenes, and an integer far beyond 64 bits.
nothing chief():
    list<int> primes = primes_up_to(100)
    printn(primes)

    int product = 1
    for int prime in primes:
        product *= prime
    endfor
    printn("Their product is " + product.string())
end

list<int> primes_up_to(int limit):
    list<bool> crossed_out
    for int n = 0, n <= limit, n += 1:
        crossed_out.add_to_back(false)
    endfor

    list<int> primes
    for int n = 2, n <= limit, n += 1:
        if crossed_out[n]:
            next
        endif
        primes.add_to_back(n)
        for int multiple = n ^ 2, multiple <= limit, multiple += n:
            crossed_out[multiple] = true
        endfor
    endfor
    return primes
end
