int chief():
    int age = 20
    printn("age: " + age)
    return 0
end
