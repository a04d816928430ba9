# R27: round keeps no more digits than were asked for.
nothing chief():
    printn(123456789.123456789.round(7))
    printn((10.0 / 3).round(15))
    printn((0.1 + 0.2).round(16))
    printn(-100000000000000.25.round(1))
    printn(0.1.round(1000))
    printn((10.0 ^ 400).round(2))
end
