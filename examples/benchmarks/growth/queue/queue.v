# A list as a queue: in at the back, out at the front.
nothing chief():
    int size = 100000
    list<int> queue
    for int i = 1, i <= size, i += 1:
        queue.add_to_back(i)
    endfor
    int total = 0
    while queue.length() > 0:
        total += queue.pop_at(0)
    endwhile
    printn(total)
end
