# A bare input() is converted for the variable that is in sight.
nothing chief():
    string x
    if true:
        float x
        x = input()
        printn(x)
    endif
    x = input()
    printn([x])
    int n = (input())
end
