# sorted, get_values and pop_at give the stored strings; storing copies.
nothing chief():
    string s = "b"
    list<string> xs = [s, "a"]
    xs.sorted()[1][0] = "c"
    printn(s)
    map<int, string> m = {1: s}
    m.get_values()[0][0] = "d"
    printn(s)
    xs.add_to_front(s).add_to_back(s)
    xs.pop_at(1)[0] = "e"
    printn([s] == ["e"])
    printn(xs)
end
