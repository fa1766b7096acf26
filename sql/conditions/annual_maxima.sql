-- One row per series with a reading at least every six hours, and calendar year: its highest speed.
-- :ts: When that was.
select
    s.series,
    year(r.ts)::integer as year,
    max(r.speed_ms) as max_ms,
    arg_max(r.ts, r.speed_ms) as ts,
    count(*) * any_value(s.step_s) >= whole_year_share() * 365.2425 * 86400 as is_whole
from clean_readings as r
inner join series as s on r.series_id = s.series_id
where r.speed_ms is not null and s.step_s <= longest_extreme_step_s()
group by 1, 2
