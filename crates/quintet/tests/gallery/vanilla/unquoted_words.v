nothing chief():
    printn(Good morning)
end
