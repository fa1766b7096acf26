-- One row per dataset and node of geostrophic_wind, under the settings of a site (NULL for the defaults): its mean
-- geostrophic and standard wind, and how the model's own wind follows it. Where a grid holds more than three million
-- pressures, a fixed pseudo-random sample of the times is used.
create macro geostrophic_means_with(site_name) as table
with budget as (
    select dataset, greatest(ceil(sum(date_diff('second', first_ts, last_ts) / step_s) / 3e6), 1)::integer as thinning
    from pressure_nodes
    group by dataset
),

wind_nodes as materialized (
    select n.dataset, n.series_id, n.lat, n.lon, budget.thinning
    from spatial_nodes_with(site_name) as n
    semi join pressure_nodes as p on n.dataset = p.dataset and n.lat = p.lat and n.lon = p.lon
    inner join budget on n.dataset = budget.dataset
),

own_wind as (
    select n.dataset, n.lat, n.lon, r.ts, r.speed_ms, r.direction_deg
    from clean_readings as r
    inner join wind_nodes as n on r.series_id = n.series_id
    where hash(r.ts) % n.thinning = 0
),

by_node as (
    select
        g.dataset,
        g.lat,
        g.lon,
        count(*) as n,
        avg(g.geostrophic_ms) as geostrophic_ms,
        avg(g.standard_ms) as standard_ms,
        if(count(w.speed_ms) >= 5, finite(corr(g.geostrophic_ms, w.speed_ms)), null) as r,
        (mean_direction(g.geostrophic_direction_deg - w.direction_deg, g.geostrophic_ms * w.speed_ms) + 180) % 360 - 180
            as backing_deg
    from sampled_geostrophic_wind(site_name, budget) as g
    left join own_wind as w on g.dataset = w.dataset and g.lat = w.lat and g.lon = w.lon and g.ts = w.ts
    group by g.dataset, g.lat, g.lon
)

select
    by_node.*,
    budget.thinning,
    median(geostrophic_ms) over grid as median_geostrophic_ms,
    median(standard_ms) over grid as median_standard_ms,
    100 * avg((r < least_balanced_r())::integer) over grid as unbalanced_pct,
    median(r) over grid as median_r,
    median(sign(lat) * backing_deg) over grid as median_turning_deg
from by_node
inner join budget on by_node.dataset = budget.dataset
window grid as (partition by by_node.dataset)
