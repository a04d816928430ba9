# The hours
# in a week.
nothing chief():
  int days = 7  # all
  printn(days * 24)
end
