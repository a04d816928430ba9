# --with division=exact
nothing chief():
    int half = 1 / 2
end
