# R27: or evaluates both sides, so the peek must not fail on an empty string.
nothing chief():
    string res
    for string c in "aabbbc":
        if res == "" or res[-1] != c:
            res += c
        endif
    endfor
    printn(res)
end
