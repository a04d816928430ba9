nothing chief():
    printn(this.x)
end
