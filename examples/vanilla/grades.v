# A map of lists, a default argument, and the conversions that Vanilla insists on.
nothing chief():
    map<string, list<int>> points = {"Alva": [9, 7, 10], "Nils": [4, 6, 4], "Saga": [8, 6, 6]}
    points["Nils"].add_to_back(5)

    for auto name, auto results in points:
        float mean = average(results)
        printn(name + ": " + mean.round(1).string() + " " + grade(mean))
    endfor
end

float average(list<int> numbers):
    float sum = 0.0
    for int n in numbers:
        sum += n
    endfor
    return sum / numbers.length()
end

string grade(float mean, float pass_mark = 5.0):
    if mean >= 8:
        return "(distinction)"
    elseif mean >= pass_mark:
        return "(pass)"
    endif
    return "(try again)"
end
