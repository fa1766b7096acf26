-- A number rounded to a whole one, with commas.
create macro in_thousands(x) as
format('{:,}', round_even(x::double, 0)::bigint)
