nothing chief():
    int total = 0
    for int i = 0, i < 3, i += 1:
        int total = total + i
    endfor
    printn(total)
end
