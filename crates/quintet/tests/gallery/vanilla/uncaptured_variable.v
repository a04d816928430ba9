int chief():
    int k = 2
    lambda scale = [](int n): n * k end
    printn(scale(3))
    return 0
end
