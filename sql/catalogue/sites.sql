-- One row per site, with the position and hub height in force: its settings, else the mean of its turbines and masts.
with places as (
    select site, lat, lon, hub_height_m, elevation_m from assets
    union all
    select site, lat, lon, if(kind = 'turbine', height_m, null), null from stored_series
    where kind in ('turbine', 'mast')
    union all
    select distinct site, lat, lon, null, null from mast_sensors
    where site not in (select s.site from stored_series as s where s.kind = 'mast' and s.lat is not null)
),

centres as (
    select
        site,
        avg(lat) as lat,
        degrees(atan2(avg(sin(radians(lon))), avg(cos(radians(lon))))) as lon,
        avg(hub_height_m) as hub_height_m,
        avg(elevation_m) as elevation_m
    from places
    group by site
)

select
    c.site,
    coalesce(c.lat, round(centres.lat, 8)) as lat,
    coalesce(c.lon, round(centres.lon, 8)) as lon,
    coalesce(c.hub_height_m, centres.hub_height_m) as hub_height_m,
    centres.elevation_m
from site_settings as c
left join centres on c.site = centres.site
