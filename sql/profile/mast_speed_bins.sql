-- One row per site whose yield runs a mast's wind through a curve, and 0.25 m/s bin of that wind at the hub.
-- :speed_ms: Mean speed in the bin, m/s.
-- :curve: The power curve.
with bins as (
    select site, avg(speed_ms) as speed_ms, count(*) as n
    from (select site, unnest(fit.speed_ms) as speed_ms from mast_fit)
    group by site, floor(4 * speed_ms)
)

select
    bins.site,
    bins.speed_ms * p.shear_factor as speed_ms,
    bins.n,
    p.curve
from bins
inner join assessed_yield_sites as p on bins.site = p.site
where p.curve is not null
