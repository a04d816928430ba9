float half(int n):
    return n / 2
end
int sign(int n):
    if n > 0:
        return 1
    endif
end
nothing chief():
    int count = "three"
    float mean = 0
    list<int> marks = [1, 2.5]
    list<list<int>> grid = [[1]]
    map<string, int> ages = {"Ada": 36}
    string name = marks.length()
    list<string> words = marks
    marks.add_to_back("4")
    grid[0][0] = true
    ages[1] = 2
    count += 0.5
    printn("count: " + count)
    printn(half(1.0) + sign(1, 2))
    printn(name.split(1))
    for string mark in marks:
        printn(mark)
    endfor
    int count = 2
    lambda twice = [](int n): n * 2 end
    printn(twice("a"))
end
