-- The mean geostrophic and standard wind of each node from sea-level pressure, and how the model's own wind follows it.
-- Where the grid holds more than three million pressures, a fixed pseudo-random sample of the times is used.
with budget as (
    select greatest(ceil(sum(date_diff('second', first_ts, last_ts) / step_s) / 3e6), 1)::integer as thinning
    from pressure_nodes
    where dataset = $dataset
),

wind_nodes as materialized (
    select n.series_id, n.lat, n.lon
    from spatial_nodes_with($site) as n
    semi join pressure_nodes as p on n.dataset = p.dataset and n.lat = p.lat and n.lon = p.lon
    where n.dataset = $dataset
),

own_wind as (
    select n.lat, n.lon, r.ts, r.speed_ms, r.direction_deg
    from clean_readings as r
    inner join wind_nodes as n on r.series_id = n.series_id
    where hash(r.ts) % (select thinning from budget) = 0
),

by_node as (
    select
        g.lat,
        g.lon,
        count(*) as n,
        avg(g.geostrophic_ms) as geostrophic_ms,
        avg(g.standard_ms) as standard_ms,
        if(count(w.speed_ms) >= 5, finite(corr(g.geostrophic_ms, w.speed_ms)), null) as r,
        (mean_direction(g.geostrophic_direction_deg - w.direction_deg, g.geostrophic_ms * w.speed_ms) + 180) % 360 - 180
            as backing_deg
    from geostrophic_wind_with($site, (select thinning from budget)) as g
    left join own_wind as w on g.lat = w.lat and g.lon = w.lon and g.ts = w.ts
    where g.dataset = $dataset
    group by g.lat, g.lon
)

select
    *,
    (select thinning from budget) as thinning,
    median(geostrophic_ms) over () as median_geostrophic_ms,
    median(standard_ms) over () as median_standard_ms,
    100 * avg((r < 0.5)::integer) over () as unbalanced_pct,
    median(r) over () as median_r,
    median(sign(lat) * backing_deg) over () as median_turning_deg
from by_node
order by lat, lon
