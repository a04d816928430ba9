int chief():
    for auto key in {"a": 1}:
        printn(key)
    endfor
    return 0
end
