# --with scope=dynamic
nothing show():
    printn(total)
end
nothing chief():
    int total = 3
    show()
end
