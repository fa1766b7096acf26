-- One row per site and model series that serves it: those loaded for the site, and from each dataset loaded without a
-- site, the nearest node in each quadrant. A dataset that does not surround the site lends its nearest node, if that
-- is within 30 km. Pressure may be on another grid than wind, so each has its own nodes.
with shared_series as (
    select
        series_id,
        dataset,
        lat,
        lon,
        list_contains(quantities, 'speed_ms') as has_wind
    from stored_series
    where kind = 'model' and site is null and lat is not null and len(quantities) > 0
),

offsets as (
    select
        sites.site,
        n.*,
        distance_km(sites.lat, sites.lon, n.lat, n.lon) as distance_km,
        round(n.lat - sites.lat, 6) as north,
        round(sin(radians(n.lon - sites.lon)), 8) as east
    from sites
    inner join (select distinct dataset, has_wind, lat, lon from shared_series) as n on abs(sites.lat - n.lat) <= 4
),

corners as (
    select * from offsets
    where distance_km <= 450
    qualify row_number() over (partition by site, dataset, has_wind, north > 0, east > 0 order by distance_km, lat, lon) = 1
),

chosen as (
    select * from corners
    window grid as (partition by site, dataset, has_wind)
    qualify
        (min(north) over grid * max(north) over grid <= 0 and min(east) over grid * max(east) over grid <= 0)
        or (distance_km <= 30 and distance_km = min(distance_km) over grid)
),

tied as (
    select site, series_id, dataset from stored_series
    where kind = 'model' and site is not null
)

select site, series_id from tied
union all
select chosen.site, s.series_id
from chosen
inner join shared_series as s
    on chosen.dataset = s.dataset and chosen.has_wind = s.has_wind and chosen.lat = s.lat and chosen.lon = s.lon
anti join tied on chosen.site = tied.site and chosen.dataset = tied.dataset
