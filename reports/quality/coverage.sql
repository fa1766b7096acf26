-- Share of each day with a valid speed, by sensor. A long record or a large fleet is shown in periods of several days.
with sensors as (
    select * from site_series
    where site = $site and kind in ('turbine', 'mast') and step_s <= 86400 and list_contains(quantities, 'speed_ms')
),

span as (
    select
        min(first_ts)::date as first_day,
        max(last_ts)::date - first_day + 1 as n_days,
        ceil(n_days / least(800, 15000 / count(*)))::integer as period_days
    from sensors
)

select
    s.label,
    span.first_day + ((d.day - span.first_day) // span.period_days * span.period_days)::integer as day,
    any_value(span.period_days) as period_days,
    100 * sum(d.coverage)
    / any_value(least(span.period_days, span.n_days - (d.day - span.first_day) // span.period_days * span.period_days))
        as coverage_pct
from daily as d
inner join sensors as s on d.series = s.series
cross join span
group by 1, 2
order by 1, 2
