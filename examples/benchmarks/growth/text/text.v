# Growing a string, asking its length, and walking it by index, with å in it.
nothing chief():
    int size = 100000
    string s
    while s.length() < size:
        s += "åb"
    endwhile
    int total = 0
    for int i = 0, i < s.length(), i += 1:
        if s[i] == "å":
            total += 2 * i + 3
        endif
    endfor
    printn(total)
end
