-- The mast's wind profile, over the times at which all its heights read above 3 m/s.
select
    unnest(m.sensors) as sensor,
    unnest(m.heights_m) as height_m,
    unnest(m.mean_speeds_ms) as mean_speed_ms,
    m.n,
    m.shear_exponent
from mast_shear as m
inner join yield_targets as t on m.site = t.site and m.series = t.series
where m.site = $site
order by height_m
