# Whole exponents multiply, however large they are.
nothing chief():
    printn(-1.0 ^ 100000000000000000001)
    printn(0.5 ^ 100000000000000000000)
    printn(-2.0 ^ 99999999999)
    printn(2 ^ -99999999999)
    printn(-1 ^ -3)
    printn(2 ^ 3 ^ 2)
    printn(2.0 ^ 0)
end
