-- The straight-line trend of the hindcast's wind over the long-term window, and its t statistic.
with years as (
    select
        year(h.month) as year,
        weighted_mean(h.mean_speed_ms, day(last_day(h.month))) as speed_ms
    from hindcast as h
    inner join yield_summary as s on h.site = s.site and year(h.month) between s.first_year and s.last_year
    where h.site = $site
    group by 1
    having count(*) = 12
)

select
    1000 * regr_slope(speed_ms, year) / avg(speed_ms) as per_decade_pct,
    finite(corr(speed_ms, year) * sqrt((count(*) - 2) / greatest(1 - pow(corr(speed_ms, year), 2), 1e-12))) as t
from years
