-- One row per series, calendar month, sector and 1 m/s bin, weighted so that each month counts by its length however many
-- times the record holds it. A month with less than min_coverage of one month's data counts for less. A speed on the edge
-- of two bins is shared between them, so that a logger's rounding does not shift the mean.
-- :sector: Sector, clockwise from 1, which is 345° to 15°; NULL for speeds without a direction.
-- :weight: Days of the year that the row stands for.
with counted as (
    select
        s.series,
        month(r.ts)::integer as calendar_month,
        direction_sector(r.direction_deg, 12) as sector,
        floor(r.speed_ms)::integer as whole_ms,
        r.speed_ms > 0 and r.speed_ms = floor(r.speed_ms) as on_edge,
        sum(reading_seconds(r.ts, coalesce(s.step_s, 600))) / 86400 as days,
        sum(r.speed_ms * reading_seconds(r.ts, coalesce(s.step_s, 600))) / 86400 as speed_days,
        any_value(s.min_coverage) as min_coverage
    from clean_readings as r
    inner join series as s on r.series_id = s.series_id
    where r.speed_ms is not null
    group by 1, 2, 3, 4, 5
),

weighted as (
    select
        *,
        if(calendar_month = 2, 28.25, day(last_day(make_date(2001, calendar_month, 1))))::double as month_days,
        sum(days) over (partition by series, calendar_month) as present_days,
        days * month_days / greatest(present_days, min_coverage * month_days) as weight,
        unnest(if(on_edge, [0, 1], [1])) as above
    from counted
)

select
    series,
    calendar_month,
    any_value(present_days >= min_coverage * month_days - 1e-9) as complete,
    sector,
    whole_ms + above as upper_speed_ms,
    sum(weight / (1 + on_edge::integer)) as weight,
    weighted_mean(speed_days / days, weight / (1 + on_edge::integer)) as mean_speed_ms
from weighted
group by series, calendar_month, sector, whole_ms + above
