# R27: and evaluates both sides, so the peek must not fail on an empty list.
bool balanced(string text):
    list<string> stack
    for string c in text:
        if c == "(":
            stack.add_to_back(c)
        elseif stack.length() > 0 and stack[-1] == "(":
            stack.pop_at(-1)
        else:
            return false
        endif
    endfor
    return stack.length() == 0
end

nothing chief():
    printn(balanced("(())"))
    printn(balanced("())"))
end
