def chief():
    return 0
end
