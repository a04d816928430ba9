# Halves go away from zero, and any number of digits is allowed.
nothing chief():
    printn(-1250.0.round(-2))
    printn(-2.5.round())
    printn(1249.9.round(-2))
    printn(5.5.round(-100000000000000000000))
    printn(0.1.round(100000000000000000000))
    printn(-0.001.round(2))
end
