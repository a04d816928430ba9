nothing chief():
    if true:
        if false:
            printn(1)
    endif
end
