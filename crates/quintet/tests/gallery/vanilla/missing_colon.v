int chief():
    if 1 < 2
        printn("yes")
    endif
    return 0
end
