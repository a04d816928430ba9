nothing show():
    printn(total)
end
nothing chief():
    int total = 3
    list<int> marks = [1]
    totl = 4
    shw()
    show()
    printn(marks.lenght())
    lambda add = [totol](int n): n + total end
    printn(add(1))
end
