nothing chief():
    list<int> ages = [1]
    printn(size(ages))
end
