-- A list of texts as prose: a, b and c; from seven on, a, b, c, d, e and 2 more.
create macro in_prose(items) as
case
    when len(items) > 6 then concat(array_to_string(items[:5], ', '), ' and ', len(items) - 5, ' more')
    when len(items) > 1 then concat(array_to_string(items[:-2], ', '), ' and ', items[-1])
    else items[1]
end
