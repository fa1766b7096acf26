-- The capacity factor of the site's power curve at every point.
select
    p.series,
    if(p.lat is null, p.series, p.asset) as point,
    p.lat,
    p.lon,
    p.surface,
    100 * c.capacity_factor as capacity_factor_pct
from atlas_capacity_factor as c
inner join atlas_points as p on c.series = p.series
where c.site = $site and c.dataset = $dataset
order by p.lat desc, p.lon, p.series
