-- One row per site, turbine type, wind source, month and 0.5 m/s bin: the month's own power curve, stops included.
-- :n: Windows in the bin.
select
    site,
    turbine_model,
    wind_source,
    month,
    floor(2 * h.mean_speed_ms + 0.5) / 2 as bin_ms,
    sum(h.n)::bigint as n,
    weighted_mean(h.mean_speed_ms, h.n) as mean_speed_ms,
    weighted_mean(h.mean_power_kw, h.n) as mean_power_kw
from energy_histogram as h
where axis = 'source'
group by 1, 2, 3, 4, 5
