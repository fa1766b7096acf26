-- A zone of the site's settings that holds fewer than two nodes of a grid.
with nodes as (
    select dataset, lat, lon from stored_series
    where kind = 'model' and lat is not null and lon is not null and list_contains(quantities, 'speed_ms')
    group by dataset, lat, lon
    qualify count(*) over (partition by dataset) > 1
)

select
    z.site,
    n.dataset,
    z.name || ' in ' || n.dataset as subject,
    'warning' as severity,
    concat('The zone ', z.name, ' holds no pair of nodes of ', n.dataset, ' to correlate.') as message,
    'Its box in the setting `zones` is read as west, south, east, north.' as remedy
from spatial_places as z
semi join sites on z.site = sites.site
cross join nodes as n
where z.key = 'zones' and z.reason is null
group by z.site, n.dataset, z.name
having count(*) filter (where in_box(n.lat, n.lon, z.lon, z.lat, z.east_lon, z.north_lat)) < 2
