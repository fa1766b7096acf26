-- One row per series with standard deviations and 1 m/s bin: its turbulence. The bin of 3 m/s starts at 3.
-- :sd_ti: Standard deviation of the turbulence intensity.
-- :representative_ti: The mean of the standard deviations plus 1.28 of their own, over the bin's centre.
-- :needed_iref: The least reference intensity of IEC 61400-1 whose limit holds that representative value.
select
    s.series,
    floor(r.speed_ms + 0.5)::integer as speed_bin_ms,
    count(*) as n,
    avg(r.speed_sd_ms / r.speed_ms) as mean_ti,
    stddev_samp(r.speed_sd_ms / r.speed_ms) as sd_ti,
    quantile_cont(r.speed_sd_ms / r.speed_ms, 0.9) as p90_ti,
    (avg(r.speed_sd_ms) + 1.28 * stddev_samp(r.speed_sd_ms)) / speed_bin_ms as representative_ti,
    representative_ti * speed_bin_ms / (0.75 * speed_bin_ms + 5.6) as needed_iref
from clean_readings as r
inner join series as s on r.series_id = s.series_id
where r.speed_ms >= least_turbulence_ms() and r.speed_sd_ms > 0
group by s.series, speed_bin_ms
