nothing chief():
  for int n = 1, n <= 15, n += 1:
    if n % 15 == 0:
      printn("FizzBuzz")
    elseif n % 3 == 0:
      printn("Fizz")
    elseif n % 5 == 0:
      printn("Buzz")
    else:
      printn(n)
    endif
  endfor
end
