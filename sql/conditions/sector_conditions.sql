-- One row per series with directions and 30° sector: its share of the time and of the wind's energy, and its turbulence.
-- :frequency_pct: Share of the readings, %.
-- :energy_pct: Share of the cubed speeds, %.
-- :n_ti: Readings with a turbulence intensity.
-- :mean_ti_15: Mean turbulence intensity in the bin of 15 m/s.
with parts as (
    select
        s.series,
        30 * (direction_sector(r.direction_deg, 12) - 1) as sector_deg,
        r.speed_ms,
        if(r.speed_ms >= least_turbulence_ms() and r.speed_sd_ms > 0, r.speed_sd_ms / r.speed_ms, null) as ti
    from clean_readings as r
    inner join series as s on r.series_id = s.series_id
    where r.speed_ms is not null and r.direction_deg is not null
)

select
    series,
    sector_deg,
    count(*) as n,
    avg(speed_ms) as mean_speed_ms,
    100 * count(*) / sum(count(*)) over (partition by series) as frequency_pct,
    finite(100 * sum(pow(speed_ms, 3)) / sum(sum(pow(speed_ms, 3))) over (partition by series)) as energy_pct,
    count(ti) as n_ti,
    avg(ti) as mean_ti,
    quantile_cont(ti, 0.9) as p90_ti,
    avg(ti) filter (where floor(speed_ms + 0.5) = 15) as mean_ti_15
from parts
group by series, sector_deg
