nothing f():
    int n = 2
    printn(n)
end
nothing chief():
    int n = 1
    f()
end
