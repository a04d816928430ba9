int chief():
    printn("hello")
end
