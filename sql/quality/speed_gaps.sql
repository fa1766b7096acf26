-- One row per turbine or mast series and period of six hours or more without a valid speed, whether missing or flagged.
-- Such a period reaches across a six-hour block's edge, so only each block's first and last readings are compared.
-- :start_ts: Start of the gap, UTC.
-- :stop_ts: End of the gap, UTC.
with sensors as (
    select * from series
    where kind in ('turbine', 'mast') and list_contains(quantities, 'speed_ms') and step_s is not null
),

blocks as (
    select
        r.series_id,
        min(r.ts) as first_ts,
        max(r.ts) + to_seconds(reading_seconds(max(r.ts), any_value(s.step_s))) as end_ts
    from clean_readings as r
    inner join sensors as s on r.series_id = s.series_id
    where r.speed_ms is not null
    group by r.series_id, floor(epoch(r.ts) / 21600)
    union all
    select series_id, first_ts - interval 1 second, first_ts from sensors
    union all
    select series_id, last_ts + to_seconds(reading_seconds(last_ts, step_s)), null from sensors
)

select
    s.site,
    s.series,
    lag(b.end_ts) over (partition by s.site, s.series order by b.first_ts) as start_ts,
    b.first_ts as stop_ts,
    (epoch(stop_ts) - epoch(start_ts)) / 3600 as duration_h
from blocks as b
inner join sensors as s on b.series_id = s.series_id
qualify duration_h >= greatest(6, s.step_s / 7200)
