int chief():
    if 1 > 2:
        printn(1)
    else if 2 > 1:
        printn(2)
    endif
    return 0
end
