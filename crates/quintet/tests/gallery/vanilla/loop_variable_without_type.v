int chief():
    for x in [1, 2]:
        printn(x)
    endfor
    return 0
end
