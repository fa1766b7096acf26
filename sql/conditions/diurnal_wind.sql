-- One row per series with several readings a day, calendar month and hour: the 12 by 24 table.
select
    s.series,
    month(r.ts)::integer as calendar_month,
    hour(r.ts)::integer as hour_utc,
    count(*) as n,
    avg(r.speed_ms) as mean_speed_ms,
    avg(if(r.speed_ms >= least_turbulence_ms() and r.speed_sd_ms > 0, r.speed_sd_ms / r.speed_ms, null)) as mean_ti
from clean_readings as r
inner join series as s on r.series_id = s.series_id
where r.speed_ms is not null and s.step_s < 86400
group by 1, 2, 3
