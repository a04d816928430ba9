nothing chief():
    int x = 3
    if x > 5:
        printn(1)
    else x < 5:
        printn(2)
    endif
end
