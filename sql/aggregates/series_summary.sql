-- One row per series: its whole record in a few figures.
-- :coverage: Share of the time from the first to the last reading that has a valid speed.
select
    s.series,
    count(r.speed_ms) as n,
    least(
        count(r.speed_ms) * any_value(s.step_s) / any_value(date_diff('second', s.first_ts, s.last_ts) + s.step_s), 1
    )::double as coverage,
    avg(r.speed_ms) as mean_speed_ms,
    stddev_samp(r.speed_ms) as sd_speed_ms,
    max(r.speed_ms) as max_speed_ms,
    avg(r.power_kw) as mean_power_kw,
    avg(r.power_kw) / any_value(s.rated_kw) as capacity_factor,
    sum(r.measured_power_kw * reading_seconds(r.ts, s.step_s)) / 3.6e6 as energy_mwh
from clean_readings as r
inner join series as s on r.series_id = s.series_id
group by s.series
