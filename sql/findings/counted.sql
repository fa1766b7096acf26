-- A number with its noun: 1 month, 2 months.
create macro counted(n, noun) as
in_thousands(n) || ' ' || noun || if(round(n) = 1, '', 's')
