-- One row per interpolated series and node: the node's inverse-squared-distance weight. A dataset is interpolated
-- where the site and at least two of its nodes have positions; the four nearest are used.
-- :series: Name of the interpolated series.
with nodes as (
    select
        m.site,
        concat_ws(
            '/', m.site, s.dataset, 'interpolated',
            printf('%gm', s.height_m), printf('%ghPa', s.level_hpa), 'member' || s.member
        ) as series,
        s.series as node,
        s.series_id as node_id,
        distance_km(sites.lat, sites.lon, s.lat, s.lon) as distance_km
    from site_nodes as m
    inner join stored_series as s on m.series_id = s.series_id
    inner join sites on m.site = sites.site
    where s.lat is not null and sites.lat is not null and sites.lon is not null
        and list_contains(s.quantities, 'speed_ms')
),

nearest as (
    select
        *,
        1 / pow(greatest(distance_km, 0.001), 2) as closeness
    from nodes
    qualify row_number() over (partition by site, series order by distance_km, node) <= 4
)

select
    * exclude (closeness),
    closeness / sum(closeness) over (partition by site, series) as weight,
    count(*) over (partition by site, series) as n_nodes
from nearest
qualify n_nodes > 1
