nothing chief():
    int x = NULL
end
