-- Share of each calendar month with a valid speed, of the time for which the sensors were in service.
with months as (
    select
        series,
        first_ts,
        last_ts + to_seconds(step_s) as end_ts,
        unnest(generate_series(date_trunc('month', first_ts), last_ts, interval 1 month))::date as month
    from series
    where site = $site and kind in ('turbine', 'mast') and step_s <= 86400 and list_contains(quantities, 'speed_ms')
),

valid as (
    select series, date_trunc('month', day)::date as month, sum(coverage) as days from daily
    group by 1, 2
)

select
    year(m.month) as year,
    month(m.month) as month,
    least(
        100,
        100 * 86400 * sum(coalesce(v.days, 0))
        / sum(epoch(least(m.end_ts, m.month + interval 1 month)) - epoch(greatest(m.first_ts, m.month)))
    ) as coverage_pct
from months as m
left join valid as v on m.series = v.series and m.month = v.month
group by 1, 2
order by 1, 2
