-- One row per site and point of a dataset: the capacity factor of the site's power curve in that point's scaled wind.
-- :capacity_factor: Mean power over the rating, 0 to 1, at the curve's air density and without stops.
with curves as materialized (
    select * from atlas_curves
),

bin_segments as (
    select
        c.*,
        bins.bin::integer as bin
    from curves as c
    inner join range(3000) as bins (bin)
        on c.factor * (bins.bin + 0.5) / 20 >= c.from_ms and c.factor * (bins.bin + 0.5) / 20 < c.to_ms
),

mapped as (
    select distinct site, dataset, layer, factor from curves
)

select
    k.site,
    k.dataset,
    p.series,
    coalesce(sum(h.n * (c.from_kw + c.kw_per_ms * (k.factor * h.mean_speed_ms - c.from_ms)) / c.rated_kw), 0) / sum(h.n)
        as capacity_factor
from mapped as k
inner join atlas_points as p on k.dataset = p.dataset and k.layer = p.layer
inner join speed_histogram as h on p.series = h.series
left join bin_segments as c on k.site = c.site and k.dataset = c.dataset and h.bin = c.bin
group by k.site, k.dataset, p.series
