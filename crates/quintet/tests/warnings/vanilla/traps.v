nothing bump(int n):
    n += 1
end
nothing chief():
    list<int> marks = [3, 1]
    string answer = input()
    int i = 2
    bump(i)
    marks.sorted()
    i == 3
    printn(answer == 5)
    printn(i < marks.length() and marks[i] > 0)
    printn(marks.length() > 0 and marks[-1] > 1)
    for int mark in marks:
        mark *= 2
    endfor
end
