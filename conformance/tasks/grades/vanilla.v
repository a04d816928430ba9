nothing chief():
  for int score in [91, 64, 30]:
    if score >= 80:
      printn("good")
    elseif score >= 50:
      printn("pass")
    else:
      printn("fail")
    endif
  endfor
end
