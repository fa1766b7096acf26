-- spatial_correlation under the settings of a site (NULL for the defaults), for the whole dataset and for each of its zones.
create macro spatial_correlation_with(site_name) as table
with boxes as (
    select 0 as zone_rank, 'Whole dataset' as zone, -90 as south, 90 as north, -180 as west, 180 as east
    union all
    select rank, name, lat, north_lat, lon, east_lon
    from spatial_places
    where site = site_name and key = 'zones' and reason is null
),

correlated as (
    select
        n.dataset,
        b.zone_rank,
        b.zone,
        count(*) as n_nodes,
        correlate_nodes(
            list(n.series_id order by n.series_id),
            list(n.lat order by n.series_id),
            list(n.lon order by n.series_id),
            list(n.land_fraction order by n.series_id),
            any_value(c.min_coverage)
        ) as bins
    from spatial_nodes_with(site_name) as n
    inner join boxes as b on in_box(n.lat, n.lon, b.west, b.south, b.east, b.north)
    cross join settings_or_defaults(site_name) as c
    group by n.dataset, b.zone_rank, b.zone
)

select
    * exclude (bins),
    unnest(bins, recursive := true)
from correlated
