-- A change as text: 12% higher, or 1.5% lower.
create macro in_change(pct) as
in_decimals(abs(pct), if(abs(pct) < 9.95, 1, 0)) || if(pct > 0, '% higher', '% lower')
