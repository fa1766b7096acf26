-- One row per turbine or farm and 0.5 m/s bin with at least 30 minutes of data: the power curve of IEC 61400-12-1,
-- on density-normalised nacelle wind.
-- :n: Readings in the bin.
-- :mean_speed_ms: Mean density-normalised speed in the bin, m/s.
select
    site,
    series,
    floor(2 * normalised_speed_ms + 0.5) / 2 as bin_ms,
    count(*) as n,
    avg(normalised_speed_ms) as mean_speed_ms,
    avg(power_kw) as mean_power_kw,
    stddev_samp(power_kw) as sd_power_kw,
    count(density_kg_m3) / count(*) as normalised_share
from operating_points
group by 1, 2, 3
having sum(step_s) >= 1800
