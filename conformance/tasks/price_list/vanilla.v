nothing chief():
  map<string, int> prices = {"tea": 12, "cake": 30}
  prices["bun"] = 9
  prices["tea"] = 14
  printn(prices["cake"])
  printn(prices)
end
