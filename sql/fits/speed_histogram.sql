-- One row per series and 0.05 m/s bin of its valid speeds. The fits read this instead of the readings.
-- :n: Speeds in the bin.
select
    s.series,
    speed_bin(r.speed_ms) as bin,
    count(*) as n,
    avg(r.speed_ms) as mean_speed_ms
from clean_readings as r
inner join series as s on r.series_id = s.series_id
where r.speed_ms is not null
group by 1, 2
union all
select series, bin, n, mean_speed_ms from summarised_bins where basis = 'wind'
