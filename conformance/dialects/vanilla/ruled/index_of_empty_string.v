# R27: an empty string gives nothing at a negative index only.
nothing chief():
    string s
    nothing none = s[-1]
    printn(s[-2] == none)
    printn(s[0])
end
