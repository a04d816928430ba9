int chief():
    printn "hello"
    return 0
end
