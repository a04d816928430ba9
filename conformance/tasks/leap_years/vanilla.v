nothing chief():
  for int y in [1900, 2000, 2023, 2024]:
    bool plain = y % 4 == 0 and y % 100 != 0
    if plain or y % 400 == 0:
      printn(y)
    endif
  endfor
end
