-- The mean speed of each year of each compared series. An incomplete year has none.
select
    c.label,
    c.is_measured,
    y.year::integer as year,
    p.mean_speed_ms
from climate_series as c
inner join range(1800, 2400) as y (year) on y.year between year(c.first_ts) and year(c.last_ts)
left join complete_periods as p
    on c.site = p.site and c.series_id = p.series_id and p.period = 'year' and y.year = year(p.period_start)
where c.site = $site
order by c.is_measured desc, c.rank, y.year
