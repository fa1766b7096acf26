-- One row per site, turbine type, wind source and month that counts: its wind and its power, over the same windows.
-- :n: Windows used.
-- :mean_cubed_speed: Mean of the cube of the speed, m³/s³.
select
    site,
    turbine_model,
    wind_source,
    month,
    sum(h.n)::bigint as n,
    weighted_mean(h.mean_speed_ms, h.n) as mean_speed_ms,
    weighted_mean(pow(h.mean_speed_ms, 3), h.n) as mean_cubed_speed,
    weighted_mean(h.mean_power_kw, h.n) as measured_kw
from energy_histogram as h
where axis = 'source'
group by site, turbine_model, wind_source, month
