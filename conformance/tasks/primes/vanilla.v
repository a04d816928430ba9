nothing chief():
  list<int> primes
  for int n = 2, n <= 20, n += 1:
    bool prime = true
    for int d in primes:
      if n % d == 0:
        prime = false
      endif
    endfor
    if prime:
      primes.add_to_back(n)
    endif
  endfor
  printn(primes)
end
