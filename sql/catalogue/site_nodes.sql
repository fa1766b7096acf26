-- One row per site and model series that serves it: those loaded for the site, and from each dataset loaded without a
-- site, the nearest node in each quadrant. A dataset that does not surround the site lends its nearest node, if that
-- is within 30 km.
with shared_nodes as (
    select distinct dataset, lat, lon from stored_series
    where kind = 'model' and site is null and lat is not null and len(quantities) > 0
),

offsets as (
    select
        sites.site,
        n.dataset,
        n.lat,
        n.lon,
        distance_km(sites.lat, sites.lon, n.lat, n.lon) as distance_km,
        2 * (n.lat > sites.lat)::integer + (sin(radians(n.lon - sites.lon)) > 0)::integer as quadrant
    from sites
    inner join shared_nodes as n on abs(sites.lat - n.lat) <= 4
    where distance_km(sites.lat, sites.lon, n.lat, n.lon) <= 450
    qualify row_number() over (
        partition by sites.site, n.dataset, quadrant
        order by distance_km(sites.lat, sites.lon, n.lat, n.lon), n.lat, n.lon
    ) = 1
),

chosen as (
    select * from offsets
    qualify
        count(*) over (partition by site, dataset) = 4
        or (distance_km <= 30 and row_number() over (partition by site, dataset order by distance_km, quadrant) = 1)
),

tied as (
    select site, series_id, dataset from stored_series
    where kind = 'model' and site is not null
)

select site, series_id from tied
union all
select chosen.site, s.series_id
from chosen
inner join stored_series as s
    on chosen.dataset = s.dataset and chosen.lat = s.lat and chosen.lon = s.lon and s.site is null and s.kind = 'model'
anti join tied on chosen.site = tied.site and chosen.dataset = tied.dataset
