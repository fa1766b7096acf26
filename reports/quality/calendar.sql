-- Share of each calendar month with a valid speed, over the sensors that were in service. A month in which the record
-- begins or ends counts in full, and one that it reaches for less than a day is left out.
with sensors as (
    select
        series,
        first_ts,
        last_ts + to_seconds(step_s) as end_ts,
        last_ts,
        min(first_ts) over () as record_from,
        max(last_ts + to_seconds(step_s)) over () as record_to
    from series
    where site = $site and kind in ('turbine', 'mast') and step_s <= 86400 and list_contains(quantities, 'speed_ms')
),

months as (
    select *, unnest(generate_series(date_trunc('month', first_ts), last_ts, interval 1 month))::date as month from sensors
),

spans as (
    select
        series,
        month,
        month + interval 1 month as next_month,
        epoch(least(record_to, next_month)) - epoch(greatest(record_from, month)) as record_s,
        epoch(if(record_to <= next_month, next_month, least(end_ts, next_month)))
        - epoch(if(record_from >= month, month, greatest(first_ts, month))) as service_s
    from months
    qualify record_s >= least(86400, max(record_s) over ())
),

valid as (
    select series, date_trunc('month', day)::date as month, sum(coverage) as days from daily
    group by 1, 2
)

select
    year(s.month) as year,
    month(s.month) as month,
    least(100, 100 * 86400 * sum(coalesce(v.days, 0)) / sum(s.service_s)) as coverage_pct
from spans as s
left join valid as v on s.series = v.series and s.month = v.month
group by 1, 2
order by 1, 2
