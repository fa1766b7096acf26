-- A power as text, to six figures at most.
create macro in_kw(x) as
if(x >= 1000, in_thousands(x), printf('%g', x::double)) || ' kW'
