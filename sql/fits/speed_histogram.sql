-- One row per series and 0.05 m/s bin of its valid speeds. The fits read this instead of the readings.
-- :n: Speeds in the bin.
select
    series,
    speed_bin(speed_ms) as bin,
    count(*) as n,
    avg(speed_ms) as mean_speed_ms
from calendar_wind
group by 1, 2
union all
select series, bin, n, mean_speed_ms from summarised_bins where basis = 'wind'
