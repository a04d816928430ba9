nothing spoil():
    n = "text"
end

nothing chief():
    int n = 1
    spoil()
end
