# A wrong element that came in through an alias is caught by the next check.
int size(list<list<int>> grid):
    return grid.length()
end
nothing chief():
    list<int> numbers
    list<list<int>> grid = [numbers]
    list<string> words = numbers
    printn(size(grid))
    words.add_to_back("a")
    printn(size(grid))
end
