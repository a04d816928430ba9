# --with mixing=error
nothing chief():
    printn(1 + 0.5)
end
