# A loop variable shares the scope of the body.
nothing chief():
    for int i = 0, i < 1, i += 1:
        if true:
            string i = "inner"
            printn(i)
        endif
        int i = 5
    endfor
end
