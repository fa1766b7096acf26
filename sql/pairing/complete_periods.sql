-- One row per site, series and complete day, month or year, with its mean speed.
with days as (
    select
        s.site,
        s.series_id,
        r.ts::date as day,
        sum(reading_seconds(r.ts, s.step_s)) as present_s,
        sum(r.speed_ms) as speed_sum,
        count(*) as n,
        any_value(s.min_coverage) as min_coverage,
        any_value(s.step_s) as step_s
    from clean_readings as r
    inner join site_series as s on r.series_id = s.series_id
    where r.speed_ms is not null
    group by 1, 2, 3
),

units (period, length, longest_step_s) as (
    values ('day', interval 1 day, 86400), ('month', interval 1 month, 31 * 86400), ('year', interval 1 year, 366 * 86400)
)

select
    days.site,
    days.series_id,
    units.period,
    date_trunc(units.period, days.day)::date as period_start,
    sum(days.speed_sum) / sum(days.n) as mean_speed_ms
from days
inner join units on days.step_s <= units.longest_step_s
group by 1, 2, 3, 4
having
    sum(days.present_s) >= any_value(days.min_coverage)
    * date_diff('second', period_start::timestamp, period_start + any_value(units.length)) - 1e-6
