nothing chief():
  for auto word in ["level", "tea", "noon"]:
    string back = ""
    for string c in word:
      back = c + back
    endfor
    if back == word:
      printn(word)
    endif
  endfor
end
