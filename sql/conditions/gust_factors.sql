-- One row per series with maxima and 1 m/s bin, from 3 m/s: each reading's highest speed over its mean. How long a gust
-- lasts is the logger's choice.
-- :mean_factor: Mean gust factor.
-- :median_factor: Median gust factor.
-- :p90_factor: 90th percentile of the gust factor.
-- :peak_factor: Mean height of the gust above the mean, in standard deviations.
-- :highest_ms: Highest gust, m/s.
select
    s.series,
    floor(r.speed_ms + 0.5)::integer as speed_bin_ms,
    count(*) as n,
    avg(r.speed_max_ms / r.speed_ms) as mean_factor,
    median(r.speed_max_ms / r.speed_ms) as median_factor,
    quantile_cont(r.speed_max_ms / r.speed_ms, 0.9) as p90_factor,
    avg((r.speed_max_ms - r.speed_ms) / nullif(r.speed_sd_ms, 0)) as peak_factor,
    max(r.speed_max_ms) as highest_ms
from clean_readings as r
inner join series as s on r.series_id = s.series_id
where r.speed_ms >= least_turbulence_ms() and r.speed_max_ms is not null
group by s.series, speed_bin_ms
