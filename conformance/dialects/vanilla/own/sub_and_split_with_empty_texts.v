# The empty string occurs before each character and at the end.
nothing chief():
    printn("ab".sub("", "-", true))
    printn("".sub("", "-"))
    printn("".split(","))
    printn(",,".split(","))
    printn("1.e3".float())
end
