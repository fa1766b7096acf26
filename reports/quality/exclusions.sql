-- The loaded exclusions by sensor and reason, and how many series each applies to. Those that match nothing come first.
with reach as (
    select sensor, count(distinct series) as n_series from excluded_periods
    where site = $site
    group by sensor
)

select
    coalesce(e.sensor, 'all') as sensor,
    e.reason,
    count(*) as n_periods,
    min(e.start_ts) as start_ts,
    if(count(e.stop_ts) = count(*), max(e.stop_ts), null) as stop_ts,
    coalesce(any_value(reach.n_series), 0) as n_series
from stored_exclusions as e
left join reach on e.sensor is not distinct from reach.sensor
where e.site = $site
group by e.sensor, e.reason
order by any_value(reach.n_series) is not null, n_periods desc, 1, 2
limit 30
