# --with first-index=1
nothing chief():
    list<int> xs = [1]
    xs.pop_at(0)
end
