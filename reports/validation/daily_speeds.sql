-- Daily mean speeds over the first 100 days that the leading measured series shares with the best model.
with shown as (
    select target as series, 0 as rank from recommended_calibration where site = $site and rank = 1
    union all
    select reference, rank from recommended_calibration where site = $site and rank <= 3
),

start as (
    select min(p.ts)::date as day
    from lead_paired as p
    inner join recommended_calibration as c on p.site = c.site and p.target = c.target and p.reference = c.reference
    where c.site = $site and c.rank = 1
)

select
    s.label,
    s.is_measured,
    start.day + days.n::integer as day,
    d.mean_speed_ms
from shown
inner join site_series as s on shown.series = s.series and s.site = $site
cross join start
cross join range(100) as days (n)
left join complete_periods as d
    on s.site = d.site and s.series_id = d.series_id and d.period = 'day' and d.period_start = start.day + days.n::integer
order by shown.rank, 3
