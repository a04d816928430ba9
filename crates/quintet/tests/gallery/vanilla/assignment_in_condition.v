int chief():
    int x = 1
    if x = 1:
        printn(x)
    endif
    return 0
end
