-- The leading turbine's readings in normal operation, counted in cells of 0.2 m/s and 1% of full power.
with turbine as (
    select
        series,
        coalesce(rated_kw, peak_kw) / 100 as cell_kw
    from site_series
    where site = $site and kind = 'turbine'
    order by rank
    limit 1
)

select
    (floor(5 * o.speed_ms) + 0.5) / 5 as speed_ms,
    round(o.power_kw / t.cell_kw) * t.cell_kw as power_kw,
    t.cell_kw,
    count(*) as n
from operating_points as o
inner join turbine as t on o.series = t.series
where t.cell_kw > 0
group by 1, 2, 3
order by 1, 2
