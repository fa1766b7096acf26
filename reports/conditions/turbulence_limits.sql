-- The limit of each category on the representative turbulence intensity.
select 'Category ' || name as name, speed_ms, iref * (0.75 + 5.6 / speed_ms) as ti
from iec_definitions
cross join range(3, 31) as speeds (speed_ms)
where kind = 'category'
order by iref desc, speed_ms
