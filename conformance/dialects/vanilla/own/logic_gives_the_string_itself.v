# and and or share their operand.
nothing chief():
    string a = "abc"
    string b = false or a
    b[0] = "X"
    string c = true and a
    c[1] = "Y"
    printn(a)
end
